// Package testnet lays a community out in folders, one for the operator and one
// for each member, and runs each from its folder.
package testnet

import (
	"crypto/ecdsa"
	"crypto/rand"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/keystore"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/google/uuid"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const version = 1

// The files of a folder.
const (
	settingsFile  = "settings.json"
	applicantFile = "applicant.json"
	scenarioFile  = "scenario.yaml"
	passwordFile  = "password"
	accountKey    = "keystore/account.json"
	meterKey      = "keystore/meter.json"
)

// Settings is a folder's settings.json. Exactly one of Operator and Member is set.
type Settings struct {
	Version  int               `json:"version"`
	Account  common.Address    `json:"account"`
	RPC      []string          `json:"rpc"`
	Operator *OperatorSettings `json:"operator,omitempty"`
	Member   *MemberSettings   `json:"member,omitempty"`
}

// OperatorSettings are how the operator runs the days. Money is in coins.
type OperatorSettings struct {
	Protocol string `json:"protocol"`
	// Speed is simulated seconds per second: 1 is the wall clock, 0 is no clock.
	Speed           float64 `json:"speed"`
	PatienceSeconds int     `json:"patience_seconds"`
	Deposit         float64 `json:"deposit"`
	Reserve         float64 `json:"reserve"`
	Gas             float64 `json:"gas"`
}

// MemberSettings are how a member's agent runs.
type MemberSettings struct {
	Tracking      string   `json:"tracking"`
	ForecastError float64  `json:"forecast_error"`
	Listen        []string `json:"listen"`
	Announce      []string `json:"announce"`
	Relays        []string `json:"relays"`
	ServeRelay    bool     `json:"serve_relay"`
	// MQTT is the broker of a real building. If it is empty, the building is simulated.
	MQTT         string `json:"mqtt"`
	MQTTPrefix   string `json:"mqtt_prefix"`
	StaleSeconds int    `json:"stale_seconds"`
}

// application is applicant.json: the public part of a member's folder.
type application struct {
	Version     int            `json:"version"`
	Name        string         `json:"name"`
	Account     common.Address `json:"account"`
	Meter       common.Address `json:"meter"`
	ConnectionW uint32         `json:"connection_w"`
	FallbackW   int32          `json:"fallback_w"`
}

// Folder is the operator's or a member's.
type Folder struct {
	Dir string
	Settings
	// PasswordFile unlocks the keys.
	PasswordFile string
}

// Open reads a folder's settings.
func Open(dir string) (*Folder, error) {
	f := &Folder{Dir: dir, PasswordFile: filepath.Join(dir, passwordFile)}
	if _, err := os.Stat(f.Path(settingsFile)); err != nil {
		return nil, input.Errorf(dir, 0, "this is not an operator's or a member's folder: it has no %s; gridmoot testnet init makes them", settingsFile)
	}
	if err := input.ReadJSON(f.Path(settingsFile), version, &f.Settings); err != nil {
		return nil, err
	}
	if (f.Operator == nil) == (f.Member == nil) {
		return nil, input.Errorf(f.Path(settingsFile), 1, "the settings must have either operator or member")
	}
	return f, nil
}

// Path names a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Key unlocks the folder's account.
func (f *Folder) Key() (*ecdsa.PrivateKey, error) { return f.unlock(accountKey) }

func (f *Folder) unlock(name string) (*ecdsa.PrivateKey, error) {
	password, passwordErr := input.ReadFile(f.PasswordFile)
	locked, err := input.ReadFile(f.Path(name))
	if err := errors.Join(passwordErr, err); err != nil {
		return nil, err
	}
	key, err := keystore.DecryptKey(locked, strings.TrimRight(string(password), "\r\n"))
	if err != nil {
		return nil, input.Errorf(f.Path(name), 0, "cannot unlock the key with the password in %s", f.PasswordFile)
	}
	return key.PrivateKey, nil
}

func (f *Folder) write(name string, data []byte, mode os.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(f.Path(name)), 0o700); err != nil {
		return err
	}
	return os.WriteFile(f.Path(name), data, mode)
}

func (f *Folder) writeJSON(name string, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	return errors.Join(err, f.write(name, append(text, '\n'), 0o600))
}

// newKeys makes keys under one random password. It is too long to guess, so the
// keystore's light settings are enough.
func (f *Folder) newKeys(names ...string) (accounts []common.Address, err error) {
	password := rand.Text() + rand.Text()
	for _, name := range names {
		private, err := crypto.GenerateKey()
		if err != nil {
			return nil, err
		}
		key := &keystore.Key{Id: uuid.New(), Address: chain.Address(private), PrivateKey: private}
		locked, err := keystore.EncryptKey(key, password, keystore.LightScryptN, 1)
		if err := errors.Join(err, f.write(name, locked, 0o600)); err != nil {
			return nil, err
		}
		accounts = append(accounts, key.Address)
	}
	return accounts, f.write(passwordFile, []byte(password+"\n"), 0o600)
}

// ReadApplicant reads a member's applicant.json, given that file or its folder.
func ReadApplicant(path string) (chain.Applicant, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, applicantFile)
	}
	var a application
	err := input.ReadJSON(path, version, &a)
	return chain.Applicant{Account: a.Account, Meter: a.Meter, ConnectionW: a.ConnectionW, FallbackW: a.FallbackW, Name: a.Name}, err
}
