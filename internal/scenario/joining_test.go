package scenario

import (
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var testCommunity = Community{
	Start: "2025-01-16", Timezone: "Europe/Zurich", Step: "1h", LookAhead: "6h", ImportPerKWh: 0.4,
}

func joined(text string) (*Scenario, error) {
	file, err := testkit.Must(Parse("home.yaml", []byte(text))).Joining(testCommunity)
	if err != nil {
		return nil, err
	}
	return file.Build(Variant{})
}

func TestNewcomerGetsTheCommunitysSlots(t *testing.T) {
	const onlyMembers = "members: [{name: a, devices: [{name: d, type: load, power_kw: 1}]}]"
	tests := map[string]struct {
		text, wantStart string
		wantPrice       float64
	}{
		"only members":               {onlyMembers, "2025-01-16", 0.4},
		"days that are past":         {sound, "2025-01-16", 0.2},
		"days that hold the present": {withRun(sound, "2025-01-15\ndays: 2\nstep: 5m"), "2025-01-15", 0.2},
	}
	for name, test := range tests {
		s := testkit.Must(joined(test.text))
		isShared := s.Calendar.Step() == time.Hour && s.LookAhead == 6*time.Hour
		if !isShared || s.Calendar.Date(0) != test.wantStart || s.Tariff.Import[0] != test.wantPrice {
			t.Errorf("%s: it starts on %s with steps of %v, at the price %v",
				name, s.Calendar.Date(0), s.Calendar.Step(), s.Tariff.Import[0])
		}
	}
}

func TestNewcomersFaultsKeepTheirLines(t *testing.T) {
	for want, text := range map[string]string{
		"home.yaml:3: the timezone is UTC, and the community's is Europe/Zurich": soundWith("Europe/Zurich", "UTC"),
		"home.yaml:11: ": soundWith("capacity_kwh: 10", "capacity_kwh: -1"),
	} {
		_, err := joined(text)
		if !input.IsBad(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
