package results

import "testing"

func TestTheBestRivalIsTheCheapestThatKeepsToTheLimits(t *testing.T) {
	row := func(strategy Strategy, total, shortfallKWh float64) Row {
		lived := LivedFigures{Total: total, Figures: Figures{ShortfallKWh: shortfallKWh}}
		return Row{Strategy: strategy, LivedFigures: lived}
	}
	cases := []struct {
		name string
		rows []Row
		want Strategy
	}{
		{"no limits", []Row{row(Thermostat, 8, 0), row(PeakAware, 9, 0), row(Foresight, 1, 0)}, Thermostat},
		{"a cheap rival that breaks them", []Row{row(Individual, 5, 30), row(PeakAware, 9, 2)}, PeakAware},
		{"only such a rival", []Row{row(Individual, 5, 30), row(Cooperative, 9, 0)}, Individual},
		{
			"cooperation that breaks them as much",
			[]Row{row(Individual, 5, 3), row(PeakAware, 9, 0), row(Cooperative, 7, 3)},
			Individual,
		},
	}
	for _, c := range cases {
		_, rival := Contenders(c.rows)
		if rival.Strategy != c.want {
			t.Errorf("%s: the best rival is %s, want %s", c.name, rival.Strategy, c.want)
		}
	}
}

func TestLivedDaysAreRankedWithTheirFinesAndWhatTheStoresLack(t *testing.T) {
	day := livedDay(0)
	delete(day.Others, PeakAware)
	day.Others[Thermostat].Lived[0].RefillKWh = 10
	s := record("", day).Summary

	wantNear(t, "the thermostats' total, with 10 kWh at 0.3", s.Lived[Thermostat].Total, usualCost+3)
	together := s.Lived[Cooperative]
	wantNear(t, "the cooperative total", together.Total, together.Cost+0.1-0.05)
	if s.Saving.Case != "lived" || s.Saving.Rival != Individual {
		t.Errorf("the saving is %+v, want it lived and against individual", *s.Saving)
	}
	wantNear(t, "the saving, which is a loss", s.Saving.Amount, usualCost-together.Total)
}

func TestARivalThatOverloadsTheNetworkDoesNotCompete(t *testing.T) {
	row := func(strategy Strategy, total, excessHours float64) Row {
		figures := Figures{Network: &NetworkFigures{ExcessHours: excessHours}}
		return Row{Strategy: strategy, LivedFigures: LivedFigures{Figures: figures, Total: total}}
	}
	rivals := []Row{row(Thermostat, 70, 2), row(Individual, 50, 1), row(PeakAware, 62, 0)}

	for excessHours, want := range map[float64]Strategy{0: PeakAware, 1: Individual} {
		_, rival := Contenders(append([]Row{row(Cooperative, 55, excessHours)}, rivals...))
		if rival.Strategy != want {
			t.Errorf("beside a community with an excess of %v, the best rival is %s, want %s",
				excessHours, rival.Strategy, want)
		}
	}
}
