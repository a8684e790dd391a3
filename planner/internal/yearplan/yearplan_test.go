package yearplan

import (
	"math"
	"math/rand"
	"testing"
	"testing/quick"
	"time"

	"github.com/gridmoot/gridmoot/internal/annual"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// tank gives back a quarter of what it takes.
var tank = annual.Store{InKW: 10, OutKW: 10, MostKWh: 1e4, InEfficiency: 0.5, OutEfficiency: 0.5}

// month is 30 days with a surplus for 10 hours, and a deficit for 10. Exports earn nothing.
func month(p annual.Plant, m time.Month, surplusKW, deficitKW, price float64) []annual.Coming {
	days := make([]annual.Coming, 30)
	for i := range days {
		days[i].Date = time.Date(2026, m, 1+i, 0, 0, 0, 0, time.UTC)
		days[i].Add(p, 10, 0, surplusKW)
		days[i].Add(p, 10, deficitKW, 0)
		days[i].Prices = annual.Prices{Mean: price, Dear: price, Cheap: price}
	}
	return days
}

// twoSeasons has 3,000 kWh of surplus in a June at 0.1 a kWh, and a November at 0.3. Each lacks 3,000 kWh.
func twoSeasons(hydrogen annual.Store) Problem {
	plant := annual.Plant{Hydrogen: hydrogen}
	days := append(month(plant, time.June, 10, 10, 0.1), month(plant, time.November, 0, 10, 0.3)...)
	return Problem{Plant: plant, Years: [][]annual.Coming{days}}
}

func TestHydrogenIsWorthWhatItSavesInWinter(t *testing.T) {
	p := twoSeasons(tank)
	// The spread takes a quarter of its 0.02 off, as the fuel cell covers a quarter of November.
	testkit.Near(t, "a kWh in the tank", testkit.Must(p.Prices()).HydrogenPerKWh, 0.5*(0.3-0.005), 1e-4)

	rest := testkit.Must(p.Rest())
	testkit.Near(t, "electrolysis", rest.Use.Electrolysis, 3000, 0.01)
	testkit.Near(t, "the saving", rest.Saving, 750*0.3, 0.01)
}

func TestHydrogenThatASmallTankCannotKeepIsWorthSummersPrice(t *testing.T) {
	small := tank
	small.MostKWh = 300
	p := twoSeasons(small)
	testkit.Near(t, "a kWh in the tank", testkit.Must(p.Prices()).HydrogenPerKWh, 0.5*(0.1-0.004), 1e-4)
	testkit.Near(t, "the saving", testkit.Must(p.Rest()).Saving, 150*0.3+600*0.1, 0.01)
}

func TestAnExportCostsWhatItTakesToMakeUpForIt(t *testing.T) {
	dear := tank
	dear.InWear = 0.2 // a kWh of electrolysis saves only 0.075
	allExported := annual.Account{GeneratedKWh: 4000, ExportedKWh: 4000}
	for _, c := range []struct {
		name                           string
		soFar                          annual.Account
		wantPrice, wantElectrolysisKWh float64
	}{
		{name: "with room to spare", soFar: annual.Account{GeneratedKWh: 4000}},
		{name: "within reach", wantPrice: 0.2 + 0.01 - 0.25*(0.3-0.0025), wantElectrolysisKWh: 1500},
		{name: "out of reach", soFar: allExported, wantPrice: 0.5, wantElectrolysisKWh: 3000},
	} {
		p := twoSeasons(dear)
		p.Contract = annual.Contract{Target: 0.5, PerKWh: 0.5}
		p.SoFar = c.soFar
		testkit.Near(t, "the price "+c.name, testkit.Must(p.Prices()).ExportPerKWh, c.wantPrice, 1e-4)
		testkit.Near(t, "electrolysis "+c.name, testkit.Must(p.Rest()).Use.Electrolysis, c.wantElectrolysisKWh, 0.01)
	}
}

func TestTheMarginShrinksWithTheRootOfWhatIsLeft(t *testing.T) {
	dear := tank
	dear.InWear = 0.2
	p := twoSeasons(dear)
	p.Contract = annual.Contract{Target: 0.5, PerKWh: 0.5}
	p.Margin = 0.02
	p.SoFar = annual.Account{GeneratedKWh: 9000, ExportedKWh: 4500}
	testkit.Near(t, "electrolysis", testkit.Must(p.Rest()).Use.Electrolysis, 1500+0.02*12000/2, 0.01)
}

func TestTheFinalLevelIsKept(t *testing.T) {
	p := twoSeasons(tank)
	p.FinalKWh = 1000
	testkit.Near(t, "the fuel cell", testkit.Must(p.Rest()).Use.FuelCell, 0.5*(1500-1000), 0.01)
}

// drawProblem often draws 0, so that stores, sun and prices are missing in every combination.
func drawProblem(rng *rand.Rand) Problem {
	draw := func(most float64) float64 { return float64(min(1, rng.Intn(4))) * most * rng.Float64() }
	drawStore := func(mostKWh float64) annual.Store {
		if rng.Intn(4) == 0 {
			return annual.Store{}
		}
		return annual.Store{
			InKW: draw(50), OutKW: draw(50), MostKWh: draw(mostKWh), InWear: draw(0.1), OutWear: draw(0.3),
			InEfficiency: 0.5 + draw(0.5), OutEfficiency: 0.5 + draw(0.5),
		}
	}

	p := Problem{
		Plant:    annual.Plant{Battery: drawStore(100), Hydrogen: drawStore(2e4)},
		Contract: annual.Contract{Target: draw(1), PerKWh: draw(10), PremiumPerKWh: draw(0.1)},
		Margin:   draw(0.1),
		SoFar:    annual.Account{GeneratedKWh: 1e4, ExportedKWh: draw(1e4)},
		Years:    make([][]annual.Coming, 1+rng.Intn(2)),
	}
	p.TankKWh = draw(p.Plant.Hydrogen.MostKWh)
	p.FinalKWh = draw(p.Plant.Hydrogen.MostKWh)
	for year := range p.Years {
		for m := time.Month(1 + rng.Intn(12)); m <= time.December; m++ {
			p.Years[year] = append(p.Years[year], month(p.Plant, m, draw(60), draw(60), draw(0.4)-draw(0.05))...)
		}
	}
	return p
}

func TestEveryYearHasPricesWithinTheContracts(t *testing.T) {
	hasPrices := func(seed int64) bool {
		p := drawProblem(rand.New(rand.NewSource(seed)))
		steer, pricesErr := p.Prices()
		rest, restErr := p.Rest()
		if pricesErr != nil || restErr != nil {
			t.Log(pricesErr, restErr)
			return false
		}
		surplusKWh := annual.AtRest(annual.Account{}, p.Years[0]).ExportedKWh
		isPossible := rest.Use.In() <= surplusKWh+0.01 && !math.IsNaN(steer.HydrogenPerKWh)
		return isPossible && steer.ExportPerKWh <= p.Contract.PerKWh+1e-4
	}
	if err := quick.Check(hasPrices, &quick.Config{MaxCount: 3000, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}
