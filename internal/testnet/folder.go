package testnet

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
)

// formatVersion is that of settings.json and applicant.json.
const formatVersion = 1

// SettingsFile is the file that makes a folder the operator's or a member's.
const SettingsFile = "settings.json"

// The other files of a folder.
const (
	scenarioFile   = "scenario.yaml"
	passwordFile   = "password"
	accountKeyFile = "keystore/account.json"
	checkpointFile = "checkpoint.json"

	// Only a member has these.
	meterKeyFile  = "keystore/meter.json"
	applicantFile = "applicant.json"
	stateFile     = "state.db"
)

// A folder holds keys and a household's data, so only its owner may read it.
const (
	dirMode    os.FileMode = 0o700
	fileMode   os.FileMode = 0o600
	scriptMode os.FileMode = 0o700
)

// Folder is the operator's or a member's.
type Folder struct {
	Dir string
	Settings
	// PasswordFile holds the password that unlocks the keys.
	PasswordFile string
}

// newFolder is one that has not been written yet.
func newFolder(dir string, rpc []string) *Folder {
	return &Folder{
		Dir:          dir,
		Settings:     Settings{Version: formatVersion, RPC: rpc, MaxFeeGwei: chain.DefaultMaxFeeGwei},
		PasswordFile: filepath.Join(dir, passwordFile),
	}
}

// checkEmpty refuses a folder that holds anything.
func checkEmpty(dir string) error {
	entries, _ := os.ReadDir(dir) // a folder that cannot be used is reported by the first write
	if len(entries) > 0 {
		return input.Errorf(dir, 0,
			"the folder is not empty, and keys are never overwritten; choose another with --out")
	}
	return nil
}

// Open reads a folder's settings.
func Open(dir string) (*Folder, error) {
	f := &Folder{Dir: dir, PasswordFile: filepath.Join(dir, passwordFile)}
	settingsPath := f.Path(SettingsFile)
	if _, err := os.Stat(settingsPath); err != nil {
		return nil, input.Errorf(dir, 0,
			"this is not an operator's or a member's folder: it has no %s; gridmoot testnet init makes them",
			SettingsFile)
	}

	if err := input.ReadJSON(settingsPath, formatVersion, &f.Settings); err != nil {
		return nil, err
	}
	isOperator := f.Operator != nil
	isMember := f.Member != nil
	if isOperator == isMember {
		return nil, input.Errorf(settingsPath, 1, "the settings must have either operator or member")
	}
	if f.MaxFeeGwei < 0 || f.MaxFeeGwei > maxFeeGwei {
		return nil, input.Errorf(settingsPath, 0, "max_fee_gwei must be from 0 to %g", maxFeeGwei)
	}
	return f, nil
}

// Path is that of a file in the folder, whose name is spelled with slashes.
func (f *Folder) Path(name string) string {
	return filepath.Join(f.Dir, filepath.FromSlash(name))
}

// write also makes the folders above the file.
func (f *Folder) write(name string, data []byte, mode os.FileMode) error {
	path := f.Path(name)
	if err := os.MkdirAll(filepath.Dir(path), dirMode); err != nil {
		return err
	}
	// A running operator reads its settings again.
	return safefile.Write(path, data, mode)
}

func (f *Folder) writeJSON(name string, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return f.write(name, append(text, '\n'), fileMode)
}
