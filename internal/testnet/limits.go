package testnet

import (
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

const (
	// A change of the clocks makes a day up to two hours shorter or longer.
	shortestDay = 22 * time.Hour
	usualDay    = 24 * time.Hour
	longestDay  = 26 * time.Hour
	// leastWindow gives a person the time to mend an outage or to leave, however fast the clock is.
	leastWindow = time.Hour
	// usualMaxPatience lets the operator allow for a slow chain without notice.
	usualMaxPatience = time.Hour
)

// defaultLimits fit a scenario's prices and the operator's clock.
func defaultLimits(s *scenario.Scenario, o OperatorSettings) operator.Limits {
	limits := sim.PriceLimits(s)
	limits.MinPatience = seconds(o.patience())
	limits.MaxPatience = seconds(max(o.patience(), usualMaxPatience))

	day := usualDay
	limits.Horizon = seconds(longestDay)
	if o.Speed != noClock {
		day = o.realTime(usualDay)
		limits.DaySeconds = seconds(o.realTime(shortestDay))
		// A day opens one lead before it starts. A second lead allows for clocks that differ.
		limits.Horizon = seconds(o.realTime(longestDay) + 2*o.lead())
	}
	limits.Window = seconds(max(leastWindow, time.Duration(s.Settlement.CorrectionDays*float64(day))))
	limits.Notice = seconds(max(leastWindow, time.Duration(s.Settlement.NoticeDays*float64(day))))
	return operator.LimitsFrom(limits)
}

func seconds(duration time.Duration) uint32 {
	return uint32(duration.Seconds())
}

// Charter is what the operator's folder deploys a community with. A folder that has no limits deploys version 1.
func (f *Folder) Charter() (chain.Charter, error) {
	o := f.Operator
	path := f.Path(SettingsFile)
	charter := chain.Charter{Reserve: chain.ToMoney(o.Reserve), Token: common.HexToAddress(o.Token)}

	switch {
	case o.Token != "" && !common.IsHexAddress(o.Token):
		return chain.Charter{}, input.Errorf(path, 0, "token must be an address of 40 hex digits")
	case o.Token != "" && o.Limits == nil:
		return chain.Charter{}, input.Errorf(path, 0, "a token needs contracts of version 2, and so a new testnet")
	case o.Limits == nil:
		return charter, nil
	}

	if err := o.Limits.Check(); err != nil {
		return chain.Charter{}, input.Errorf(path, 0, "in limits, %v", err)
	}
	charter.Limits = new(o.Limits.OnChain())
	return charter, nil
}
