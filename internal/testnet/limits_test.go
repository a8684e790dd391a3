package testnet

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain/operator"
)

func TestDefaultLimitsFollowTheTariffAndTheClock(t *testing.T) {
	settings := OperatorSettings{Speed: wallClock, PatienceSeconds: 60}
	got := defaultLimits(newScenario(t, "ann"), settings)

	const hour = 3600
	want := operator.Limits{
		PricePerKWh:        0.40,
		PenaltyPerKWh:      0.40,
		DaySeconds:         22 * hour,
		HorizonSeconds:     26*hour + 2*seconds(settings.lead()),
		MinPatienceSeconds: 60,
		MaxPatienceSeconds: hour,
		CorrectionSeconds:  7 * 24 * hour,
		NoticeSeconds:      30 * 24 * hour,
	}
	if got != want {
		t.Errorf("the limits are\n%+v, want\n%+v", got, want)
	}
}

func TestCharterNamesWhatIsWrongInTheSettings(t *testing.T) {
	folder := newTestnet(t, "ann").operator
	good := *folder.Operator
	const someToken = "0x0000000000000000000000000000000000000001"

	for want, edit := range map[string]func(*OperatorSettings){
		"token must be an address":   func(o *OperatorSettings) { o.Token = "USDC" },
		"a token needs contracts of": func(o *OperatorSettings) { o.Token, o.Limits = someToken, nil },
		"can be negative":            func(o *OperatorSettings) { o.Limits.PricePerKWh = -1 },
		"beyond what the contracts":  func(o *OperatorSettings) { o.Limits.PeakPerKW = 1e300 },
		"min_patience_seconds must":  func(o *OperatorSettings) { o.Limits.MinPatienceSeconds = 1e6 },
		"notice_seconds must be":     func(o *OperatorSettings) { o.Limits.NoticeSeconds = 0 },
	} {
		settings := good
		settings.Limits = new(*good.Limits)
		edit(&settings)
		folder.Operator = &settings

		_, err := folder.Charter()
		wantBadInput(t, err, want)
	}
}
