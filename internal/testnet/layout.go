package testnet

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

// The folders of a testnet.
const (
	OperatorDir = "operator"
	MembersDir  = "members"
)

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// Slug is a name that is safe in a path, a shell and an MQTT topic.
func Slug(name string) string {
	slug := strings.Trim(unsafeInName.ReplaceAllString(name, "-"), "-")
	if slug == "" {
		return "member"
	}
	return slug[:min(len(slug), 60)]
}

// Init lays out a new testnet in dir, which must be empty or absent.
func Init(dir string, s *scenario.Scenario, rpc []string, o OperatorSettings, m MemberSettings) ([]string, error) {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return nil, input.Errorf(dir, 0, "the folder is not empty, and keys are never overwritten; choose another with --out")
	}
	o.Deposit, o.Gas = float64(sim.Deposit(s))/chain.MoneyUnits, operator.GasMoney/chain.MoneyUnits
	o.Reserve = o.Deposit / float64(2*s.Calendar.Days())
	f := &Folder{Dir: filepath.Join(dir, OperatorDir)}
	accounts, err := f.newKeys(accountKey)
	if err != nil {
		return nil, err
	}
	err = errors.Join(
		f.writeJSON(settingsFile, Settings{Version: version, Account: accounts[0], RPC: rpc, Operator: &o}), f.writeScenario(s, nil),
		f.writeService("chain"), f.writeService("operate"),
	)
	if err != nil {
		return nil, err
	}
	return AddMembers(dir, s, rpc, m)
}

// MemberDirs lists a testnet's member folders.
func MemberDirs(dir string) (dirs []string) {
	entries, _ := os.ReadDir(filepath.Join(dir, MembersDir)) // none is no fault
	for _, entry := range entries {
		if entry.IsDir() {
			dirs = append(dirs, filepath.Join(dir, MembersDir, entry.Name()))
		}
	}
	// house2 comes before house10.
	slices.SortStableFunc(dirs, func(a, b string) int {
		stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
		if stemA != stemB {
			return strings.Compare(stemA, stemB)
		}
		return len(a) - len(b)
	})
	return dirs
}

// AddMembers makes a folder for each of the scenario's members that has none.
func AddMembers(dir string, s *scenario.Scenario, rpc []string, m MemberSettings) (made []string, err error) {
	names, slugs := map[string]bool{}, map[string]bool{}
	for _, existing := range MemberDirs(dir) {
		a, err := ReadApplicant(existing)
		if err != nil {
			return nil, err
		}
		names[a.Name], slugs[strings.ToLower(filepath.Base(existing))] = true, true
	}
	for _, member := range s.Members {
		if names[member.Name] {
			continue
		}
		slug := Slug(member.Name)
		for n := 2; slugs[strings.ToLower(slug)]; n++ {
			slug = fmt.Sprintf("%s-%d", Slug(member.Name), n)
		}
		slugs[strings.ToLower(slug)], m.MQTTPrefix = true, "gridmoot/"+slug
		f := &Folder{Dir: filepath.Join(dir, MembersDir, slug)}
		accounts, err := f.newKeys(accountKey, meterKey)
		if err != nil {
			return nil, err
		}
		a := sim.Applicant(member, accounts[0], accounts[1])
		err = errors.Join(
			f.writeJSON(settingsFile, Settings{Version: version, Account: a.Account, RPC: rpc, Member: &m}),
			f.writeJSON(applicantFile, application{version, a.Name, a.Account, a.Meter, a.ConnectionW, a.FallbackW}),
			f.writeScenario(s, []scenario.Member{member}), f.writeService("agent"),
		)
		if made = append(made, f.Dir); err != nil {
			return nil, err
		}
	}
	return made, nil
}

// writeScenario also copies the data files that those members and the tariff use.
func (f *Folder) writeScenario(s *scenario.Scenario, members []scenario.Member) (faults error) {
	copies := map[string]string{}
	text, err := s.Write(members, func(path string) string {
		if copies[path] == "" {
			copies[path] = fmt.Sprintf("data/%d-%s", len(copies)+1, filepath.Base(path))
			data, err := input.ReadFile(path)
			faults = errors.Join(faults, err, f.write(copies[path], data, 0o600))
		}
		return copies[path]
	})
	return errors.Join(faults, err, f.write(scenarioFile, text, 0o600))
}

const script = `#!/bin/sh
# Runs this folder's %[1]s. Further flags are passed on.
cd "$(dirname "$0")" && exec "${GRIDMOOT:-gridmoot}" %[1]s "$@"
`

const unit = `# Copy this folder to /var/lib/gridmoot/%[1]s, for the user gridmoot, and this
# file to /etc/systemd/system.
[Unit]
Description=Gridmoot %[2]s (%[1]s)
After=network-online.target
Wants=network-online.target

[Service]
User=gridmoot
WorkingDirectory=/var/lib/gridmoot/%[1]s
ExecStart=/usr/local/bin/gridmoot %[2]s
Restart=on-failure
RestartSec=5
NoNewPrivileges=true
ProtectSystem=strict
ReadWritePaths=/var/lib/gridmoot/%[1]s

[Install]
WantedBy=multi-user.target
`

func (f *Folder) writeService(command string) error {
	return errors.Join(
		f.write(command+".sh", fmt.Appendf(nil, script, command), 0o700),
		f.write(fmt.Sprintf("gridmoot-%s.service", command), fmt.Appendf(nil, unit, filepath.Base(f.Dir), command), 0o600),
	)
}
