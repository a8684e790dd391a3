package testnet

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// The tests attach to a chain in their own process, so this URL is only stored.
var testRPC = []string{"http://node.invalid"}

var (
	testOperator = OperatorSettings{Protocol: "rounds", Speed: noClock, PatienceSeconds: 600}
	testMember   = MemberSettings{Tracking: "none", Listen: []string{"/ip4/127.0.0.1/tcp/0"}, StaleSeconds: 120}
)

// pricesCSV has one price for every hour of the tests' two days.
func pricesCSV(price float64) string {
	var text strings.Builder
	text.WriteString("time,price\n")
	for hour := range 48 {
		fmt.Fprintf(&text, "2025-01-%dT%02d:00:00Z,%v\n", 15+hour/24, hour%24, price)
	}
	return text.String()
}

// newScenario has two days of hourly slots at 0.20 a kWh, and members that use 1 kW.
func newScenario(t *testing.T, names ...string) *scenario.Scenario {
	text := `version: 1
start: 2025-01-15
days: 2
step: 1h
timezone: UTC
tariff: {import_per_kwh: {file: prices.csv}}
settlement: {deposit: 20}
members:
`
	for _, name := range names {
		text += fmt.Sprintf("- {name: %q, connection_kw: 10, devices: [{name: base, type: load, power_kw: 1}]}\n", name)
	}

	path := testkit.Write(t, "community.yaml", text)
	pricesPath := filepath.Join(filepath.Dir(path), "prices.csv")
	testkit.OK(os.WriteFile(pricesPath, []byte(pricesCSV(0.20)), fileMode))
	return testkit.Must(scenario.Load(path))
}

// testnet is the folders that Init has made.
type testnet struct {
	dir      string
	operator *Folder
	members  []*Folder
}

func newTestnet(t *testing.T, names ...string) testnet {
	return initTestnet(t, newScenario(t, names...), testOperator)
}

func initTestnet(t *testing.T, s *scenario.Scenario, settings OperatorSettings) testnet {
	n := testnet{dir: t.TempDir()}
	dirs := testkit.Must(Init(t.Context(), n.dir, s, testRPC, settings, testMember))
	for _, dir := range dirs {
		n.members = append(n.members, testkit.Must(Open(dir)))
	}
	n.operator = testkit.Must(Open(filepath.Join(n.dir, OperatorDir)))
	return n
}

func wantBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want bad input with %q", err, want)
	}
}

func baseNames(paths []string) []string {
	var names []string
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	return names
}

// permissionsIn lists the files below a folder.
func permissionsIn(dir string) map[string]fs.FileMode {
	permissions := map[string]fs.FileMode{}
	testkit.OK(fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			permissions[path] = testkit.Must(entry.Info()).Mode().Perm()
		}
		return err
	}))
	return permissions
}

func TestInitWritesFilesThatOnlyTheirOwnerCanRead(t *testing.T) {
	got := permissionsIn(newTestnet(t, "ann").dir)

	want := map[string]fs.FileMode{
		"operator/chain.sh":                  0o700,
		"operator/data/1-prices.csv":         0o600,
		"operator/gridmoot-chain.service":    0o600,
		"operator/gridmoot-operate.service":  0o600,
		"operator/keystore/account.json":     0o600,
		"operator/operate.sh":                0o700,
		"operator/password":                  0o600,
		"operator/scenario.yaml":             0o600,
		"operator/settings.json":             0o600,
		"members/ann/agent.sh":               0o700,
		"members/ann/applicant.json":         0o600,
		"members/ann/data/1-prices.csv":      0o600,
		"members/ann/gridmoot-agent.service": 0o600,
		"members/ann/keystore/account.json":  0o600,
		"members/ann/keystore/meter.json":    0o600,
		"members/ann/password":               0o600,
		"members/ann/scenario.yaml":          0o600,
		"members/ann/settings.json":          0o600,
	}
	if !maps.Equal(got, want) {
		t.Errorf("the files are\n%v, want\n%v", got, want)
	}
}

func TestFoldersKnowOnlyTheirOwnMember(t *testing.T) {
	n := newTestnet(t, "ann", "bob")

	for folder, want := range map[*Folder][]string{n.operator: nil, n.members[0]: {"ann"}, n.members[1]: {"bob"}} {
		var got []string
		for _, member := range testkit.Must(folder.readScenario(scenario.Variant{AllowNoMembers: true})).Members {
			got = append(got, member.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("the scenario in %s has the members %q, want %q", folder.Dir, got, want)
		}
	}
}

func TestApplicantHoldsTheAccountsOfTheFoldersKeys(t *testing.T) {
	n := newTestnet(t, "ann")
	folder := n.members[0]
	want := chain.Applicant{
		Name:        "ann",
		Account:     chain.Address(testkit.Must(folder.Key())),
		Meter:       chain.Address(testkit.Must(folder.unlock(meterKeyFile))),
		ConnectionW: 10_000,
		// Three days of 24 kWh at 0.20 are 14.40. With 1 added, that is rounded up.
		DailyLoss: 16 * chain.MoneyUnits,
	}
	limits := testkit.Must(n.operator.Charter()).Limits
	testkit.OK(want.Sign(chain.Address(testkit.Must(n.operator.Key())), *limits, testkit.Must(folder.Key())))

	for _, path := range []string{folder.Dir, folder.Path(applicantFile)} {
		got, err := ReadApplicant(path)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v with the error %v, want %+v", path, got, err, want)
		}
	}
	if want.Account == want.Meter {
		t.Error("the meter has the account's key")
	}
}

func TestInitNeverOverwritesAFolder(t *testing.T) {
	dir := filepath.Dir(testkit.Write(t, "keep", ""))
	_, err := Init(t.Context(), dir, newScenario(t, "ann"), testRPC, testOperator, testMember)
	wantBadInput(t, err, "the folder is not empty")
}

func TestAddMembersMakesOnlyTheMissingFolders(t *testing.T) {
	n := newTestnet(t, "ann")

	made := testkit.Must(AddMembers(t.Context(), n.dir, newScenario(t, "ann", "Ann!"), n.operator, testMember))

	if !slices.Equal(baseNames(made), []string{"Ann-2"}) {
		t.Errorf("made the folders %q, want only Ann-2", baseNames(made))
	}
	if testkit.Must(Open(n.members[0].Dir)).Account != n.members[0].Account {
		t.Error("the member that had a folder got a new account")
	}
}

func TestMemberDirsAreInTheOrderOfTheirNumbers(t *testing.T) {
	dir := t.TempDir()
	want := []string{"barn", "house", "house2", "house9", "house10", "mill1"}
	for _, name := range want {
		testkit.OK(os.MkdirAll(filepath.Join(dir, membersDir, name), dirMode))
	}
	testkit.OK(os.WriteFile(filepath.Join(dir, membersDir, "notes.txt"), nil, fileMode))

	got := baseNames(MemberDirs(dir))
	if !slices.Equal(got, want) {
		t.Errorf("the folders are %q, want %q", got, want)
	}
}

func TestSlugOf(t *testing.T) {
	for name, want := range map[string]string{
		"house_1":               "house_1",
		"Müller & Sons":         "M-ller-Sons",
		"../up/#":               "up",
		"家":                     "member",
		strings.Repeat("a", 70): strings.Repeat("a", 60),
	} {
		got := slugOf(name)
		if got != want {
			t.Errorf("the slug of %q is %q, want %q", name, got, want)
		}
	}
}
