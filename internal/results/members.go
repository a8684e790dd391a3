package results

import (
	"path/filepath"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// MemberFigures describe one member's meter over a whole run.
type MemberFigures struct {
	// GridCost is its own imports and exports at the grid's prices.
	GridCost, OwnCost             float64
	PeakKW, ImportKWh, ExportKWh  float64
	GeneratedKWh, SelfConsumption float64
	DiscomfortKH                  float64

	costs []float64 // for each device
}

// add counts a day, and gives its own costs.
func (f *MemberFigures) add(s *Community, m planner.Building, trace *physics.Trace) (own float64) {
	hours := s.Calendar.Step().Hours()
	for i, w := range metered(trace) {
		in, out := float64(max(0, w))/1000, float64(max(0, -w))/1000
		f.GridCost += hours * (in*s.Tariff.Import[trace.First+i] - out*s.Tariff.Export[trace.First+i])
		f.PeakKW, f.ImportKWh, f.ExportKWh = max(f.PeakKW, in), f.ImportKWh+hours*in, f.ExportKWh+hours*out
	}
	if f.costs == nil {
		f.costs = make([]float64, len(m.Devices))
	}
	for i, d := range m.Devices {
		f.costs[i], own = f.costs[i]+trace.Cost[i], own+trace.Cost[i]
		if _, generates := d.(*device.Generator); generates {
			for _, kW := range trace.PowerKW[i] {
				f.GeneratedKWh += hours * max(0, -kW)
			}
		}
	}
	f.OwnCost, f.DiscomfortKH = f.OwnCost+own, f.DiscomfortKH+trace.DiscomfortKH
	f.SelfConsumption = ratio(f.GeneratedKWh-f.ExportKWh, f.GeneratedKWh)
	return own
}

func (r *Recorder) ownCosts() (all []OwnCost) {
	for m, member := range r.Community.Members {
		for i, d := range member.Devices {
			cost := OwnCost{Member: member.Name, Item: d.Name(), Planned: r.Plan.Members[m].costs[i]}
			if r.Actual.Members != nil {
				cost.Actual = new(r.Actual.Members[m].costs[i])
			}
			if cost.Planned != 0 || cost.Actual != nil && *cost.Actual != 0 {
				all = append(all, cost)
			}
		}
	}
	return all
}

// Members gives the members' figures as lived, if they were, or else as planned.
func (r *Recorder) Members() (figures []MemberFigures, as string) {
	if r.Actual.Members != nil {
		return r.Actual.Members, "lived"
	}
	return r.Plan.Members, "planned"
}

// MembersDiffer tells whether some have costs or controllers of their own.
func (r *Recorder) MembersDiffer() bool {
	return r.Summary.OwnCosts != nil || slices.ContainsFunc(r.Community.Members, func(m planner.Building) bool { return m.Controller() != nil })
}

func (r *Recorder) writeMembers() error {
	text := []byte("member,case,cost,own_cost,peak_kw,import_kwh,export_kwh,generated_kwh,self_consumption,discomfort_kh\n")
	for m, member := range r.Community.Members {
		for k, all := range [][]MemberFigures{r.Plan.Members, r.Actual.Members} {
			if all == nil {
				continue
			}
			f := all[m]
			text = append(text, cell(member.Name)+","+[]string{"planned", "lived"}[k]...)
			for _, x := range []float64{f.GridCost + f.OwnCost, f.OwnCost, f.PeakKW, f.ImportKWh, f.ExportKWh, f.GeneratedKWh, f.SelfConsumption, f.DiscomfortKH} {
				text = appendFixed(append(text, ','), x)
			}
			text = append(text, '\n')
		}
	}
	return WriteFile(filepath.Join(r.dir, "members.csv"), text)
}
