package testnet

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// The formats of version 1, which folders in the field hold. Each takes its accounts.
const (
	operatorSettingsJSON = `{
  "version": 1,
  "account": "%#x",
  "rpc": [
    "http://node.invalid"
  ],
  "max_fee_gwei": 200,
  "operator": {
    "protocol": "rounds",
    "speed": 0,
    "patience_seconds": 600,
    "deposit": 20,
    "reserve": 5,
    "gas": 10,
    "limits": {
      "price_per_kwh": 0.4,
      "quadratic_per_kw2h": 0,
      "penalty_per_kwh": 0.4,
      "peak_per_kw": 0,
      "fixed_per_day": 0,
      "day_seconds": 0,
      "horizon_seconds": 93600,
      "min_patience_seconds": 600,
      "max_patience_seconds": 3600,
      "correction_seconds": 604800,
      "notice_seconds": 2592000
    },
    "band_kw": 0.02
  }
}
`
	memberSettingsJSON = `{
  "version": 1,
  "account": "%#x",
  "rpc": [
    "http://node.invalid"
  ],
  "max_fee_gwei": 200,
  "member": {
    "tracking": "none",
    "forecast_error": 0,
    "listen": [
      "/ip4/127.0.0.1/tcp/0"
    ],
    "announce": null,
    "relays": null,
    "serve_relay": false,
    "mqtt": "",
    "mqtt_prefix": "gridmoot/ann",
    "stale_seconds": 120
  }
}
`
	applicantJSON = `{
  "version": 1,
  "name": "ann",
  "account": "%#x",
  "meter": "%#x",
  "connection_w": 10000,
  "fallback_w": 0,
  "daily_loss": 16,
  "limits": {
    "price_per_kwh": 0.4,
    "quadratic_per_kw2h": 0,
    "penalty_per_kwh": 0.4,
    "peak_per_kw": 0,
    "fixed_per_day": 0,
    "day_seconds": 0,
    "horizon_seconds": 93600,
    "min_patience_seconds": 600,
    "max_patience_seconds": 3600,
    "correction_seconds": 604800,
    "notice_seconds": 2592000
  },
  "consent": "%#x"
}
`
)

func TestFilesKeepTheirFormat(t *testing.T) {
	n := newTestnet(t, "ann")
	member := n.members[0]
	applicant := testkit.Must(ReadApplicant(member.Dir))

	for path, want := range map[string]string{
		n.operator.Path(SettingsFile): fmt.Sprintf(operatorSettingsJSON, n.operator.Account),
		member.Path(SettingsFile):     fmt.Sprintf(memberSettingsJSON, member.Account),
		member.Path(applicantFile):    fmt.Sprintf(applicantJSON, member.Account, applicant.Meter, applicant.Consent),
	} {
		got := string(testkit.Must(os.ReadFile(path)))
		if got != want {
			t.Errorf("%s holds\n%s\nwant\n%s", path, got, want)
		}
	}
}

func openWithSettings(t *testing.T, text string) (*Folder, error) {
	return Open(filepath.Dir(testkit.Write(t, SettingsFile, text)))
}

func TestOpenRefusesWhatIsNoPartysFolder(t *testing.T) {
	_, err := Open(t.TempDir())
	wantBadInput(t, err, "it has no settings.json")

	for _, text := range []string{`{"version": 1}`, `{"version": 1, "operator": {}, "member": {}}`} {
		_, err := openWithSettings(t, text)
		wantBadInput(t, err, "either operator or member")
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(`{"version": 1, "member": {"tracking": "none"}}`)
	f.Add(`{"version": 1, "account": "0x1", "operator": {}}`)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := openWithSettings(t, text)
		if err != nil && !input.IsBad(err) {
			t.Errorf("the error %v does not count as bad input", err)
		}
	})
}

func TestKeyNeedsThePasswordWithAnyLineEnd(t *testing.T) {
	folder := newTestnet(t, "ann").operator
	password := strings.TrimSpace(string(testkit.Must(os.ReadFile(folder.PasswordFile))))

	folder.PasswordFile = testkit.Write(t, "password", password+"\r\n")
	if _, err := folder.Key(); err != nil {
		t.Errorf("a password saved on Windows does not unlock the key: %v", err)
	}

	folder.PasswordFile = testkit.Write(t, "password", "wrong\n")
	_, err := folder.Key()
	wantBadInput(t, err, "cannot unlock the key")
}

func TestSettingsOutOfRangeAreRefused(t *testing.T) {
	for _, settings := range []OperatorSettings{
		{Protocol: "gossip", PatienceSeconds: 1},
		{Protocol: "rounds"},
		{Protocol: "rounds", PatienceSeconds: 1, Speed: 0.5},
		{Protocol: "rounds", PatienceSeconds: 1, Speed: 100_001},
	} {
		wantBadInput(t, settings.check(SettingsFile), "speed 0 or from 1 to 100000")
	}

	for _, settings := range []MemberSettings{
		{Tracking: "global", StaleSeconds: 1},
		{Tracking: "local"},
		{Tracking: "local", StaleSeconds: 1, ForecastError: -1},
		{Tracking: "local", StaleSeconds: 1, ForecastError: 11},
	} {
		wantBadInput(t, settings.check(SettingsFile), "forecast_error from 0 to 10")
	}
}

func TestReplacedPricesCountFromTheNextDayThatIsRead(t *testing.T) {
	// The operator's folder stands in for that of a member whose controller reads the prices.
	folder := newTestnet(t, "ann").operator
	view := &chain.View{}
	cache := testkit.Must(newScenarioCache(folder, func() *chain.View { return view }, quiet))
	priceOn := func(day int) float64 { return testkit.Must(cache.forDay(day)).Tariff.Import[24*day] }
	replacePrices := func(text string) { testkit.OK(folder.write("data/1-prices.csv", []byte(text), fileMode)) }
	priceOn(0)

	replacePrices("")
	if _, err := cache.forDay(1); err == nil {
		t.Error("a day was read from an empty file of prices")
	}

	replacePrices(pricesCSV(0.50))
	if priceOn(0) != 0.20 || priceOn(1) != 0.50 {
		t.Errorf("the two days' prices are %v and %v, want 0.2 and 0.5", priceOn(0), priceOn(1))
	}

	// A day that was read before it was scheduled is read once more then.
	view.Days = map[chain.Date]*chain.Day{20250115: {}}
	priceOn(0)
	replacePrices(pricesCSV(0.90))
	if priceOn(0) != 0.50 {
		t.Errorf("the scheduled day's price is %v, want 0.5", priceOn(0))
	}
}

// These are in the folders of a community on version 1 of the contracts.
const (
	version1SettingsJSON = `{
  "version": 1,
  "account": "%#x",
  "rpc": [
    "http://node.invalid"
  ],
  "operator": {
    "protocol": "rounds",
    "speed": 0,
    "patience_seconds": 600,
    "deposit": 20,
    "reserve": 5,
    "gas": 10
  }
}
`
	version1ApplicantJSON = `{
  "version": 1,
  "name": "ann",
  "account": "%#x",
  "meter": "%#x",
  "connection_w": 10000,
  "fallback_w": 0
}
`
)

func TestFilesWithNoLimitsStillOpen(t *testing.T) {
	n := newTestnet(t, "ann")
	member := n.members[0]
	settings := fmt.Sprintf(version1SettingsJSON, n.operator.Account)
	applicant := fmt.Sprintf(version1ApplicantJSON, member.Account, member.Account)
	testkit.OK(n.operator.write(SettingsFile, []byte(settings), fileMode))
	testkit.OK(member.write(applicantFile, []byte(applicant), fileMode))

	charter := testkit.Must(testkit.Must(Open(n.operator.Dir)).Charter())
	if charter != (chain.Charter{Reserve: 5 * chain.MoneyUnits}) {
		t.Errorf("the charter is %+v, want only a reserve of 5", charter)
	}
	read := testkit.Must(ReadApplicant(member.Dir))
	if read.Name != "ann" || read.ConnectionW != 10_000 || len(read.Consent) > 0 {
		t.Errorf("the applicant is %+v", read)
	}
}
