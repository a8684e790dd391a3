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

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/work"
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

// Init lays out a new testnet in dir, which must be empty or absent, and gives the members' folders.
func Init(
	ctx context.Context, dir string, s *scenario.Scenario, rpc []string,
	operatorSettings OperatorSettings, memberSettings MemberSettings,
) ([]string, error) {
	folder, err := InitOperator(ctx, dir, s, rpc, operatorSettings, memberSettings.ForecastError)
	if err != nil {
		return nil, err
	}
	return AddMembers(ctx, dir, s, folder, memberSettings)
}

// InitOperator is Init without the members. The funds, the limits and the band in the operator's settings are taken
// from the scenario, whose members are typical of those to come.
func InitOperator(
	ctx context.Context, dir string, s *scenario.Scenario, rpc []string,
	operatorSettings OperatorSettings, forecastError float64,
) (*Folder, error) {
	if s.NoChain != nil {
		return nil, s.NoChain
	}
	if err := checkEmpty(dir); err != nil {
		return nil, err
	}

	operatorSettings.Gas = chain.ToCoins(operator.GasMoney)
	operatorSettings.Deposit = chain.ToCoins(sim.Deposit(s))
	operatorSettings.Reserve = operatorSettings.Deposit / float64(reservesPerDay*s.Calendar.Days())
	operatorSettings.Limits = new(defaultLimits(s, operatorSettings))
	bandKW, err := sim.TypicalBandKW(ctx, s, forecastError)
	if err != nil {
		return nil, err
	}
	operatorSettings.BandKW = bandKW

	folder := newFolder(filepath.Join(dir, OperatorDir), rpc)
	folder.Operator = &operatorSettings
	return folder, folder.createForOperator(s)
}

// AddMembers makes a folder for each of the scenario's members that has none, and gives the new folders. Each signs
// the limits in the operator's folder, and gets a seat there if that has a network.
func AddMembers(
	ctx context.Context, dir string, s *scenario.Scenario, operatorFolder *Folder, settings MemberSettings,
) ([]string, error) {
	// This checks the limits.
	if _, err := operatorFolder.Charter(); err != nil {
		return nil, err
	}
	signed := consent{operator: operatorFolder.Account, limits: operatorFolder.Operator.Limits}
	dailyLosses, err := sim.DailyLosses(ctx, s)
	if err != nil {
		return nil, err
	}

	if err := operatorFolder.addSeats(s.Members); err != nil {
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

		if ctx.Err() != nil {
			return made, ctx.Err()
		}

		work.Report(ctx, "making the members' folders", float64(i)/float64(len(s.Members)))
		slug := slugs.claim(member.Name)
		settings.MQTTPrefix = mqttPrefix(slug)
		folder := newFolder(filepath.Join(dir, membersDir, slug), operatorFolder.RPC)
		folder.Member = &settings
		if err := folder.createForMember(s, member, dailyLosses[i], signed); err != nil {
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

// consent is what a member signs, besides its own figures. limits are nil under version 1, which needs no signature.
type consent struct {
	operator common.Address
	limits   *operator.Limits
}

// createForMember gives the folder its account and its meter's, and writes all of its files.
func (f *Folder) createForMember(s *scenario.Scenario, member scenario.Member, dailyLoss int64, signed consent) error {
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
	if signed.limits != nil {
		applicant.DailyLoss = uint64(dailyLoss)
		if err := applicant.Sign(signed.operator, signed.limits.OnChain(), account); err != nil {
			return err
		}
	}

	return errors.Join(
		f.writeJSON(SettingsFile, f.Settings),
		f.writeApplicant(applicant, signed.limits),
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

func mqttPrefix(slug string) string {
	return "gridmoot/" + slug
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
