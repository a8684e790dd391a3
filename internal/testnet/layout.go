package testnet

import (
	"cmp"
	"context"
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

// A testnet holds the operator's folder, and a folder of the members' folders.
const (
	OperatorDir = "operator"
	membersDir  = "members"
)

// reservesPerDay makes the reserve half of one day's part of the deposit.
const reservesPerDay = 2

// maxSlugBytes keeps paths and MQTT topics short.
const maxSlugBytes = 60

var unsafeInSlug = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// Init lays out a new testnet in dir, which must be empty or absent, and gives the members' folders. The funds, the
// limits and the band in the operator's settings are taken from the scenario.
func Init(
	ctx context.Context, dir string, s *scenario.Scenario, rpc []string,
	operatorSettings OperatorSettings, memberSettings MemberSettings,
) ([]string, error) {
	if s.NoChain != nil {
		return nil, s.NoChain
	}
	entries, _ := os.ReadDir(dir) // a folder that cannot be used is reported by the first write
	if len(entries) > 0 {
		return nil, input.Errorf(dir, 0,
			"the folder is not empty, and keys are never overwritten; choose another with --out")
	}

	operatorSettings.Gas = chain.ToCoins(operator.GasMoney)
	operatorSettings.Deposit = chain.ToCoins(sim.Deposit(s))
	operatorSettings.Reserve = operatorSettings.Deposit / float64(reservesPerDay*s.Calendar.Days())
	operatorSettings.Limits = new(defaultLimits(s, operatorSettings))
	bandKW, err := sim.TypicalBandKW(ctx, s, memberSettings.ForecastError)
	if err != nil {
		return nil, err
	}
	operatorSettings.BandKW = bandKW

	folder := &Folder{
		Dir:      filepath.Join(dir, OperatorDir),
		Settings: Settings{Version: formatVersion, RPC: rpc, Operator: &operatorSettings},
	}
	if err := folder.createForOperator(s); err != nil {
		return nil, err
	}
	return AddMembers(ctx, dir, s, folder, memberSettings)
}

// AddMembers makes a folder for each of the scenario's members that has none, and gives the new folders. Each signs
// the limits in the operator's folder.
func AddMembers(
	ctx context.Context, dir string, s *scenario.Scenario, operatorFolder *Folder, settings MemberSettings,
) ([]string, error) {
	dailyLosses, err := sim.DailyLosses(ctx, s)
	if err != nil {
		return nil, err
	}

	hasFolder := map[string]bool{}
	slugs := slugSet{}
	for _, existing := range MemberDirs(dir) {
		applicant, err := ReadApplicant(existing)
		if err != nil {
			return nil, err
		}
		hasFolder[applicant.Name] = true
		slugs.add(filepath.Base(existing))
	}

	var made []string
	for i, member := range s.Members {
		if hasFolder[member.Name] {
			continue
		}

		slug := slugs.claim(member.Name)
		settings.MQTTPrefix = "gridmoot/" + slug
		folder := &Folder{
			Dir:      filepath.Join(dir, membersDir, slug),
			Settings: Settings{Version: formatVersion, RPC: operatorFolder.RPC, Member: &settings},
		}
		if err := folder.createForMember(s, member, dailyLosses[i], operatorFolder); err != nil {
			return nil, err
		}
		made = append(made, folder.Dir)
	}
	return made, nil
}

// createForOperator gives the folder its account, and writes all of its files.
func (f *Folder) createForOperator(s *scenario.Scenario) error {
	password, err := f.newPassword()
	if err != nil {
		return err
	}
	account, err := f.newKey(accountKeyFile, password)
	if err != nil {
		return err
	}
	f.Account = chain.Address(account)

	return errors.Join(
		f.writeJSON(SettingsFile, f.Settings),
		f.writeScenario(s, nil),
		f.writeService("chain"),
		f.writeService("operate"),
	)
}

// createForMember gives the folder its account and its meter's, and writes all of its files.
func (f *Folder) createForMember(
	s *scenario.Scenario, member scenario.Member, dailyLoss int64, operatorFolder *Folder,
) error {
	charter, err := operatorFolder.Charter()
	if err != nil {
		return err
	}
	password, err := f.newPassword()
	if err != nil {
		return err
	}
	account, accountErr := f.newKey(accountKeyFile, password)
	meter, meterErr := f.newKey(meterKeyFile, password)
	if err := errors.Join(accountErr, meterErr); err != nil {
		return err
	}
	f.Account = chain.Address(account)

	applicant := sim.Applicant(member, f.Account, chain.Address(meter))
	if charter.Limits != nil {
		applicant.DailyLoss = uint64(dailyLoss)
		if err := applicant.Sign(operatorFolder.Account, *charter.Limits, account); err != nil {
			return err
		}
	}

	return errors.Join(
		f.writeJSON(SettingsFile, f.Settings),
		f.writeApplicant(applicant, operatorFolder.Operator.Limits),
		f.writeScenario(s, []scenario.Member{member}),
		f.writeService("agent"),
	)
}

// MemberDirs lists a testnet's member folders, with house2 before house10.
func MemberDirs(dir string) []string {
	entries, _ := os.ReadDir(filepath.Join(dir, membersDir)) // a testnet may have none

	var dirs []string
	for _, entry := range entries {
		if entry.IsDir() {
			dirs = append(dirs, filepath.Join(dir, membersDir, entry.Name()))
		}
	}
	slices.SortStableFunc(dirs, compareStemAndDigits)
	return dirs
}

// compareStemAndDigits orders names by what comes before their last digits, and then by the number of those digits.
// That puts names that were in alphabetical order in the order of their numbers.
func compareStemAndDigits(a, b string) int {
	const digits = "0123456789"
	stemOrder := strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits))
	return cmp.Or(stemOrder, len(a)-len(b))
}

// slugOf turns a name into a slug: a name that is safe in a path, a shell and an MQTT topic.
func slugOf(name string) string {
	slug := strings.Trim(unsafeInSlug.ReplaceAllString(name, "-"), "-")
	if slug == "" {
		return "member"
	}
	return slug[:min(len(slug), maxSlugBytes)]
}

// slugSet holds the slugs that are taken. It ignores case, as some file systems do.
type slugSet map[string]bool

func (s slugSet) add(slug string) {
	s[strings.ToLower(slug)] = true
}

// claim takes a name's slug. If that is taken, it appends -2, -3 and so on.
func (s slugSet) claim(name string) string {
	stem := slugOf(name)
	slug := stem
	for n := 2; s[strings.ToLower(slug)]; n++ {
		slug = fmt.Sprintf("%s-%d", stem, n)
	}
	s.add(slug)
	return slug
}
