package series

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var january15 = time.Date(2025, time.January, 15, 0, 0, 0, 0, time.UTC)

func checkResampled(t *testing.T, s *Series, g Grid, want []float64, wantFilled int) {
	t.Helper()
	got, filled, err := s.Resample(g)
	if err != nil || filled != wantFilled || !slices.Equal(got, want) {
		t.Errorf("%+v gives %v with %d filled (%v), want %v with %d", g, got, filled, err, want, wantFilled)
	}
}

func TestGapsAreErrorsUnlessFilled(t *testing.T) {
	s := mustRead(t, lines(
		"start,value",
		"2025-01-15T00:00Z,1",
		"2025-01-15T01:00Z,2",
		"2025-01-15T03:00Z,6",
		"2025-01-15T04:00Z,6"), Options{})
	grid := Grid{Start: january15, Step: time.Hour, Slots: 4}
	_, _, err := s.Resample(grid)
	checkFault(t, err, "f.csv:4: no value for 2025-01-15T02:00")

	for fill, want := range map[string]float64{"linear": 4, "previous": 2, "zero": 0} {
		grid.Fill = fill
		checkResampled(t, s, grid, []float64{1, 2, want, 6}, 1)
	}

	gaps := s.Gaps()
	if len(gaps) != 1 || gaps[0].Start.Hour() != 2 || gaps[0].End.Hour() != 3 || gaps[0].Line != 4 {
		t.Errorf("the gaps are %v, want one from 02:00 to 03:00, before line 4", gaps)
	}
}

func TestConflictsAreErrorsUnlessFilledWithTheFirstValue(t *testing.T) {
	s := mustRead(t, lines(
		"start,value",
		"2025-01-15T00:00Z,1",
		"2025-01-15T00:00Z,1",
		"2025-01-15T01:00Z,2",
		"2025-01-15T01:00Z,9"), Options{})
	checkResampled(t, s, Grid{Start: january15, Step: time.Hour, Slots: 1}, []float64{1}, 0)

	grid := Grid{Start: january15, Step: time.Hour, Slots: 2}
	_, _, err := s.Resample(grid)
	checkFault(t, err, "f.csv:5: 2025-01-15T01:00:00Z (2025-01-15T01:00Z) has two different values, here and on line 4")

	grid.Fill = "zero"
	checkResampled(t, s, grid, []float64{1, 2}, 1)
}

func TestAFillReachesOneDayBeyondTheFile(t *testing.T) {
	s := mustRead(t, hourlyFile("p [kW]", 1, 2), Options{})
	fileEnd := january15.Add(2 * time.Hour)
	grid := Grid{Start: fileEnd.Add(23 * time.Hour), Step: time.Hour, Slots: 1, Fill: "linear"}
	checkResampled(t, s, grid, []float64{2}, 1)

	grid.Slots = 2
	_, _, err := s.Resample(grid)
	checkFault(t, err, "the file runs from 2025-01-15T00:00:00Z")
}

func TestYearTakesTheDatesFromAnotherYear(t *testing.T) {
	s := mustRead(t, hourlyFile("p [kW]", 1, 2), Options{})
	grid := Grid{Start: january15.AddDate(5, 0, 0), Step: 2 * time.Hour, Slots: 1, Year: 2025}
	checkResampled(t, s, grid, []float64{1.5}, 0)
}

func TestATypicalYearRepeats28FebruaryOnThe29th(t *testing.T) {
	s := mustRead(t, lines(
		"time(UTC),T2m,G(h)",
		"20070228:1200,3,310",
		"20070228:1300,4,280"), Options{Quantity: Temperature})
	leapDayNoon := time.Date(2028, time.February, 29, 12, 0, 0, 0, time.UTC)
	checkResampled(t, s, Grid{Start: leapDayNoon, Step: time.Hour, Slots: 2}, []float64{3, 4}, 0)
}

// randomDay covers 15 January with intervals of up to two and a half hours.
func randomDay(random *rand.Rand) *Series {
	s := &Series{}
	midnight := january15.Add(24 * time.Hour)
	for start := january15; start.Before(midnight); {
		length := time.Duration(1+random.IntN(9000)) * time.Second
		end := earlier(midnight, start.Add(length))
		s.Intervals = append(s.Intervals, Interval{Start: start, End: end, Value: random.NormFloat64()})
		start = end
	}
	return s
}

func TestResamplingKeepsEnergy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	steps := []time.Duration{5 * time.Minute, 15 * time.Minute, 20 * time.Minute, time.Hour}
	for range 50 {
		s := randomDay(random)
		wantKWh := 0.0
		for _, v := range s.Intervals {
			wantKWh += v.Value * v.length().Hours()
		}

		step := steps[random.IntN(len(steps))]
		values, _, err := s.Resample(Grid{Start: january15, Step: step, Slots: int(24 * time.Hour / step)})
		gotKWh := 0.0
		for _, kW := range values {
			gotKWh += kW * step.Hours()
		}
		if err != nil || math.Abs(gotKWh-wantKWh) > 1e-9 {
			t.Fatalf("slots of %v hold %g kWh (%v), want %g", step, gotKWh, err, wantKWh)
		}
	}
}
