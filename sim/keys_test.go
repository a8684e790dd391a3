package sim

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const keysHead = `version: 2
start: 2025-06-30
timezone: UTC
step: 1h
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.05}
billing: keys
`

var inMemory = map[string]Simulation{"plan": Plan, "simulate": Simulate}

var livingOptions = Options{Tracking: "local", ForecastError: 1}

// column reads one column of a file that has a row for each member.
func (o outcome) column(file, name string) (values []float64) {
	for _, row := range readRows(o.dir, file) {
		values = append(values, number(row[name]))
	}
	return values
}

func TestTheFlemishExampleIsBilledForADay(t *testing.T) {
	const community = keysHead + `
sharing:
  rule: %s
  keys: {a: 0, b: 10%%, c: 0.225, d: 0.225, e: 0.225, f: 22.5%%}
  price_per_kwh: 0.15
  fee_per_kwh: 0.02
members:
  - {name: a, devices: [{name: m, type: meter, export_kw: 70}]}
  - {name: b, devices: [{name: m, type: meter, export_kw: 10, import_kw: 30}]}
  - {name: c, devices: [{name: m, type: meter, export_kw: 20, import_kw: 22}]}
  - {name: d, devices: [{name: m, type: meter, import_kw: 30}], supplier: {import_per_kwh: 0.4}}
  - {name: e, devices: [{name: m, type: meter, import_kw: 18}]}
  - {name: f, devices: [{name: m, type: meter, import_kw: 20}]}
`
	for name, simulation := range inMemory {
		for rule, left := range map[string][]float64{
			"fixed": {21, 4, 7.5}, "relative": {20.42, 3.75, 5.94}, "repeated": {18.51, 0.35, 1.14},
		} {
			o := simulate(t, simulation, parse(fmt.Sprintf(community, rule)), livingOptions)
			what := name + ", " + rule
			received := o.column("sharing.csv", "received_kwh")
			got := []float64{30 - received[1]/24, 22 - received[2]/24, 30 - received[3]/24}
			testkit.AllNear(t, what+": left to buy", got, left, 0.005)

			given := o.column("sharing.csv", "given_kwh")
			savings := o.column("savings.csv", "saving")
			testkit.Near(t, what+": the producer's saving", savings[0], given[0]*(0.15-0.05), 1e-4)
			testkit.Near(t, what+": d's saving", savings[3], received[3]*(0.4-0.17), 1e-4)
			testkit.Near(t, what+": b alone", o.column("savings.csv", "alone")[1], 24*(30*0.3-10*0.05), 1e-6)
			testkit.Near(t, what+": cost", o.Cost, total(o.column("savings.csv", "bill")), 1e-5)
			testkit.Near(t, what+": local use", o.LocalUse, total(given)/2400, 1e-6)
			testkit.Near(t, what+": what planning gains", o.Saving.Amount, 0, 0)
		}
	}
}

func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

func TestSharingThatGainsNothingOrLosesSaysSo(t *testing.T) {
	const pair = keysHead + `days: 40
sharing: {price_per_kwh: 0.1, fee_per_kwh: %g}
members:
  - {name: roof, devices: [{name: m, type: meter, export_kw: {daily: [%g, 0]}}]}
  - {name: flat, devices: [{name: m, type: meter, import_kw: {daily: [%g, 0.333]}}]}
`
	atOtherTimes := plan(t, strings.Replace(fmt.Sprintf(pair, 0.0, 2.0, 0.0), "0.3,", "0.3000001,", 1))
	testkit.AllNear(t, "savings", atOtherTimes.column("savings.csv", "saving"), []float64{0, 0}, 0)

	withDearFee := plan(t, fmt.Sprintf(pair, 0.3, 2.0, 1.0))
	testkit.AllNear(t, "savings", withDearFee.column("savings.csv", "saving"), []float64{24, -48}, 1e-5)
}

const sharedBattery = keysHead + `
sharing: {rule: %s, keys: {roof: 0, flat: 0.5, store: 0.5}, price_per_kwh: 0.15, fee_per_kwh: 0.02}
members:
  - {name: roof, devices: [{name: m, type: meter, export_kw: {daily: [0, 1, 0, 0]}}]}
  - {name: flat, devices: [{name: m, type: meter, import_kw: {daily: [0, 0, 0, 1]}}]}
  - name: store
    devices:
      - {name: b, type: battery, capacity_kwh: 10, initial_kwh: 0, charge_kw: 5, discharge_kw: 5,
         charge_efficiency: 1, discharge_efficiency: 1}
`

func TestASharedBatteryCarriesWhatItsKeyLetsItTake(t *testing.T) {
	// A kWh that goes through the battery saves 0.30, and costs the export price and two fees.
	const apart, gainPerKWh = 6*0.3 - 6*0.05, 0.3 - 0.05 - 2*0.02
	// Under fixed, the battery gets half of the export. The flat gets half of what it gives, and the grid the rest.
	wants := map[string]float64{
		"pro_rata": apart - 6*gainPerKWh,
		"repeated": apart - 6*gainPerKWh,
		"relative": apart - 3*gainPerKWh,
		"fixed":    apart - 3*((0.3-0.02+0.05)/2-0.05-0.02),
	}
	for rule, want := range wants {
		s := parse(fmt.Sprintf(sharedBattery, rule))
		for _, mode := range []Options{{Tracking: "none"}, livingOptions} {
			o := simulate(t, Simulate, s, mode)
			testkit.Near(t, rule+": planned", o.Cost, want, 0.005)
			testkit.Near(t, rule+": lived", o.Actual.Cost, want, 0.005)
			testkit.Near(t, rule+": planning alone", o.Individual.Cost, apart, 0.005)
			if (o.NoBound == "") != (rule == "pro_rata") {
				t.Errorf("%s: no bound: %q", rule, o.NoBound)
			}
		}
	}
}

var keyDraws = flag.Int("key-draws", 10, "how many communities to plan by keys")

// drawnJobs is a street of meters, two of whose members each have a job of one hour to place.
type drawnJobs struct {
	rule         sharing.Rule
	keys, prices []float64
	netKW        [][]float64
}

const (
	drawnMembers = 4
	drawnJobKW   = 2
)

func drawJobs(rng *rand.Rand) drawnJobs {
	d := drawnJobs{rule: sharing.Rule(sharing.Rules[rng.IntN(len(sharing.Rules))])}
	for member := range drawnMembers {
		d.keys = append(d.keys, float64(5+rng.IntN(21))/100)
		d.prices = append(d.prices, float64(20+rng.IntN(21))/100)
		var netKW []float64
		for hour := range 24 {
			sunKW := float64(member%2*rng.IntN(5)) * max(0, math.Round(10-2*math.Abs(float64(hour-12)))/10)
			netKW = append(netKW, float64(rng.IntN(10))/10-sunKW)
		}
		d.netKW = append(d.netKW, netKW)
	}
	return d
}

func (d drawnJobs) text() string {
	text := keysHead + fmt.Sprintf("sharing: {rule: %s, keys: {m0: %g, m1: %g, m2: %g, m3: %g}, fee_per_kwh: 0.02}\n",
		d.rule, d.keys[0], d.keys[1], d.keys[2], d.keys[3]) + "members:\n"
	for member, netKW := range d.netKW {
		text += fmt.Sprintf("  - name: m%d\n", member)
		text += fmt.Sprintf("    supplier: {import_per_kwh: %g}\n    devices:\n", d.prices[member])
		list := strings.ReplaceAll(fmt.Sprint(netKW), " ", ",")
		text += fmt.Sprintf("      - {name: l, type: load, power_kw: %s}\n", list)
		if member < 2 {
			text += fmt.Sprintf("      - {name: j, type: deferrable, profile_kw: [%d], profile_step: 1h, "+
				"earliest_start: \"00:00\", latest_end: \"24:00\"}\n", drawnJobKW)
		}
	}
	return text
}

// optimum tries all pairs of starts.
func (d drawnJobs) optimum() float64 {
	pool := sharing.NewPool(d.rule, d.keys)
	best := math.Inf(1)
	for pair := range 24 * 24 {
		starts := []int{pair / 24, pair % 24, -1, -1}
		var sum sharing.Charges
		for hour := range 24 {
			for member, netKW := range d.netKW {
				kW := netKW[hour]
				if starts[member] == hour {
					kW += drawnJobKW
				}
				pool.Flows[member] = sharing.Metered(kW, 0)
			}
			pool.Share()
			for member, flow := range pool.Flows {
				sum.Add(sharing.Prices{Import: d.prices[member], Export: 0.05, Fee: 0.02}.Charge(flow, 1))
			}
		}
		best = min(best, sum.Total())
	}
	return best
}

func TestPlansByKeysLieBetweenTheOptimumAndPlanningAlone(t *testing.T) {
	draws := *keyDraws
	rng := rand.New(rand.NewPCG(17, 1))
	var optimal int
	var gained, possible float64
	for range draws {
		d := drawJobs(rng)
		o := testkit.Must(Plan(t.Context(), parse(d.text()), Options{Protocol: protocols["rounds"]})).Summary
		optimum := d.optimum()
		if o.Cost < optimum-1e-6 || o.Cost > o.Individual.Cost+1e-6 {
			t.Errorf("the plan costs %v, the optimum %v and planning alone %v:\n%s",
				o.Cost, optimum, o.Individual.Cost, d.text())
		}
		if o.Cost < optimum+1e-3 {
			optimal++
		}
		gained += o.Individual.Cost - o.Cost
		possible += o.Individual.Cost - optimum
	}

	t.Logf("%d of %d plans are optimal, and all get %.1f%% of the possible gain", optimal, draws, 100*gained/possible)
	if gained < 0.9*possible {
		t.Errorf("the plans gain %v of %v", gained, possible)
	}
}

func TestAPlanByKeysKeepsToTheGridsLimit(t *testing.T) {
	text := fmt.Sprintf(sharedBattery, "fixed") + "grid: {import_kw: 0.25}\n"
	o := plan(t, text)
	testkit.Near(t, "peak", o.PeakKW, 0.25, 0.002)
	// The battery must give 4.5 kWh, of which the flat gets half. Its key brings it 3, and it buys the rest.
	testkit.Near(t, "cost", o.Cost, (6-2.25)*0.3+1.5*0.3+(3+2.25)*0.02-(3+2.25)*0.05, 0.005)
	testkit.Near(t, "the peak on thermostats", o.Thermostat.PeakKW, 1, 1e-9)
}

func TestRunRefusesWhatTheContractsCannotBill(t *testing.T) {
	for text, want := range map[string]string{
		fmt.Sprintf(sharedBattery, "fixed"):  "test.yaml:6: the contracts cannot bill by billing: keys",
		fmt.Sprintf(twoWayPair, "daily"):     "imports and exports in one slot",
		fmt.Sprintf(comingAndGoing, "daily"): "joins or leaves during the run",
	} {
		_, err := Run(t.Context(), parse(text), Options{Strategies: []results.Strategy{results.Cooperative}})
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
