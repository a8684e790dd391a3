package testnet

import (
	"crypto/ecdsa"
	"crypto/rand"
	"errors"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/keystore"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/google/uuid"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The cost of turning a password into the key that locks a key file. A folder's password is random and too long to
// guess, so a light setting is enough.
const (
	scryptN = keystore.LightScryptN
	scryptP = 1
)

// Key unlocks the folder's account.
func (f *Folder) Key() (*ecdsa.PrivateKey, error) {
	return f.unlock(accountKeyFile)
}

// MeterKey unlocks a member's meter.
func (f *Folder) MeterKey() (*ecdsa.PrivateKey, error) {
	return f.unlock(meterKeyFile)
}

func (f *Folder) unlock(keyFile string) (*ecdsa.PrivateKey, error) {
	passwordLine, passwordErr := input.ReadFile(f.PasswordFile)
	locked, keyErr := input.ReadFile(f.Path(keyFile))
	if err := errors.Join(passwordErr, keyErr); err != nil {
		return nil, err
	}

	password := strings.TrimRight(string(passwordLine), "\r\n")
	key, err := keystore.DecryptKey(locked, password)
	if err != nil {
		return nil, input.Errorf(f.Path(keyFile), 0, "cannot unlock the key with the password in %s", f.PasswordFile)
	}
	return key.PrivateKey, nil
}

// newPassword makes and stores the password of all of the folder's keys.
func (f *Folder) newPassword() (string, error) {
	password := rand.Text() + rand.Text()
	if err := f.write(passwordFile, []byte(password+"\n"), fileMode); err != nil {
		return "", err
	}
	return password, nil
}

// newKey makes a key, and stores it in geth's keystore format.
func (f *Folder) newKey(keyFile, password string) (*ecdsa.PrivateKey, error) {
	private, err := crypto.GenerateKey()
	if err != nil {
		return nil, err
	}

	key := &keystore.Key{Id: uuid.New(), Address: chain.Address(private), PrivateKey: private}
	locked, err := keystore.EncryptKey(key, password, scryptN, scryptP)
	if err != nil {
		return nil, err
	}
	if err := f.write(keyFile, locked, fileMode); err != nil {
		return nil, err
	}
	return private, nil
}
