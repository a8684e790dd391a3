package testnet

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/support/input"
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
	return os.WriteFile(path, data, mode)
}

func (f *Folder) writeJSON(name string, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return f.write(name, append(text, '\n'), fileMode)
}
