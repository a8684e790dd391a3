package results

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
)

// pool is a day of a community's meters, which count whole watts.
type pool struct {
	first            int
	imports, exports []float64 // kW, summed over members
}

func metered(t *physics.Trace) []int64 { return consensus.Watts(t.Net()) }

func newPool(traces []*physics.Trace) pool {
	slots := len(traces[0].PowerKW[0])
	p := pool{traces[0].First, make([]float64, slots), make([]float64, slots)}
	for _, t := range traces {
		for slot, w := range metered(t) {
			p.imports[slot] += float64(max(0, w)) / 1000
			p.exports[slot] += float64(max(0, -w)) / 1000
		}
	}
	return p
}

// tally gathers one strategy's figures, day by day.
type tally struct {
	Figures
	// PowerKW is the community's net power in every slot so far.
	PowerKW []float64
	Members []MemberFigures

	violations                       []Violation
	seen                             map[Violation]int
	memberExportKWh, usedKWh, carbon float64
}

func (t *tally) add(s *Community, requests []consensus.Request, traces []*physics.Trace) {
	if t.seen == nil {
		t.seen, t.violations, t.Members = map[Violation]int{}, []Violation{}, make([]MemberFigures, len(traces))
	}
	hours, tariff, p := s.Calendar.Step().Hours(), s.Tariff, newPool(traces)
	importKWh, exportKWh := 0.0, 0.0
	for i := range p.imports {
		slot, kW := p.first+i, p.imports[i]-p.exports[i]
		in, out := max(0, kW), max(0, -kW)
		t.Cost += hours * (tariff.Quadratic[slot]*in*in + tariff.Import[slot]*in - tariff.Export[slot]*out)
		t.PeakKW, t.ImportKWh, t.ExportKWh = max(t.PeakKW, in), t.ImportKWh+hours*in, t.ExportKWh+hours*out
		importKWh, exportKWh = importKWh+hours*p.imports[i], exportKWh+hours*p.exports[i]
		if tariff.CarbonKgPerKWh != nil {
			t.carbon += hours * in * tariff.CarbonKgPerKWh[slot]
			t.CarbonKg = &t.carbon
		}
		if n := len(t.PowerKW); n > 0 {
			t.RampingKW += math.Abs(kW - t.PowerKW[n-1])
		}
		t.PowerKW = append(t.PowerKW, kW)
		t.hold(s, requests, slot, i, kW)
	}
	t.Cost += tariff.FixedPerDay + tariff.Local*exportKWh
	t.memberExportKWh += exportKWh
	t.usedKWh += importKWh
	for i, trace := range traces {
		t.DiscomfortKH += trace.DiscomfortKH
		own := t.Members[i].add(s, s.Members[i], trace)
		t.Cost, t.OwnCost = t.Cost+own, t.OwnCost+own
		for _, miss := range trace.Misses {
			t.miss(s, Violation{Member: s.Members[i].Name, Device: s.Members[i].Devices[miss.Device].Name(), Limit: miss.Limit, Unit: miss.Unit}, miss.Slot, miss.By)
		}
	}
	meanKW := t.ImportKWh / hours / float64(len(t.PowerKW))
	t.PAR, t.LoadFactor = ratio(t.PeakKW, meanKW), ratio(meanKW, t.PeakKW)
	t.LocalUse = ratio(t.memberExportKWh-t.ExportKWh, t.memberExportKWh)
	t.SelfSufficiency = ratio(t.usedKWh-t.ImportKWh, t.usedKWh)
}

// ratio is 0 where there is nothing to divide by.
func ratio(part, whole float64) float64 {
	if whole < 1e-9 {
		return 0
	}
	return max(0, part/whole)
}

// WholeCommunity is the member that misses a request of the grid operator.
const WholeCommunity = "(community)"

func (t *tally) miss(s *Community, v Violation, slot int, by float64) {
	i, known := t.seen[v]
	if !known {
		i, t.seen[v] = len(t.violations), len(t.violations)
		v.FirstTime = s.Calendar.Time(slot).Format(time.RFC3339)
		t.violations = append(t.violations, v)
	}
	t.violations[i].Worst = max(t.violations[i].Worst, by)
}

// hold checks a slot's power, the i-th of its day, against the requests.
func (t *tally) hold(s *Community, requests []consensus.Request, slot, i int, kW float64) {
	const halfAWatt = 5e-4
	worst := 0.0
	for _, r := range requests {
		under, over := r.Shortfall(i, kW)
		v := Violation{Member: WholeCommunity, Device: r.Name, Limit: "max_kw", Unit: "kW"}
		if under > over {
			v.Limit = "min_kw"
		}
		if by := max(under, over); by > halfAWatt {
			worst = max(worst, by)
			t.miss(s, v, slot, by)
		}
	}
	t.ShortfallKWh += worst * s.Calendar.Step().Hours()
}

// aloneBills is what each member pays with a grid meter of its own: its imports
// and exports at the grid's prices, its part of the quadratic charge that they
// cause together, and its part of the fixed charge.
func aloneBills(s *Community, traces []*physics.Trace) []float64 {
	hours, tariff, p := s.Calendar.Step().Hours(), s.Tariff, newPool(traces)
	bills := make([]float64, len(traces))
	for m, trace := range traces {
		bills[m] = tariff.FixedPerDay / float64(len(traces))
		for i, w := range metered(trace) {
			slot, in := p.first+i, max(0, p.imports[i]-p.exports[i])
			price := tariff.Export[slot]
			if w > 0 {
				price = tariff.Import[slot] + tariff.Quadratic[slot]*in*in/p.imports[i]
			}
			bills[m] += hours * price * float64(w) / 1000
		}
	}
	return bills
}
