package report

import (
	"fmt"

	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/planner"
)

// Offer is a building's flexibility in each slot of a calendar's first day.
type Offer struct {
	Member                       string
	Calendar                     *planner.Calendar
	LowerKW, BaselineKW, UpperKW []float64
	Prices                       []float64
	BidsKW                       [][]float64 // by slot and price
}

// Page is the report of flex.
func (o Offer) Page() Page {
	c := o.Calendar
	envelope := chart.OverTime("Flexibility envelope", "import, kW", c.Time(0), c.Step(), len(o.BaselineKW),
		chart.Line{Name: "upper", Y: o.UpperKW, Colour: chart.Orange}, chart.Line{Name: "lower", Y: o.LowerKW, Colour: chart.Green},
		chart.Line{Name: "baseline", Y: o.BaselineKW, Colour: chart.Blue, Dashed: true})
	curves := chart.Chart{
		Title: "Demand bids", XLabel: "price per kWh in that slot", YLabel: "import, kW", X: o.Prices, Label: func(price float64) string { return fmt.Sprint(price) },
	}
	const shown = 6
	for i := range shown {
		slot := i * len(o.BidsKW) / shown
		curves.Lines = append(curves.Lines, chart.Line{Name: c.Time(slot).Format("15:04"), Y: o.BidsKW[slot], Colour: chart.Colour(i)})
	}
	return Page{
		Title: "Gridmoot: the flexibility of " + o.Member, Lead: fmt.Sprintf("%s, in %s.", c.Date(0), c.Time(0).Location()),
		Sections: []Section{{
			Title: "The offer", Charts: []chart.Chart{envelope, curves},
			Note: "The building can follow any power between the lower and the upper line. Each bid stands alone; bids.csv has every slot's.",
		}},
	}
}
