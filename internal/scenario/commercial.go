package scenario

// premises are a cooled building of one zone, thesis table 5.3. The thesis shows
// its loads only in a figure, so these are synthetic.
type premises struct {
	resistanceKPerW, airJPerK, lightMass, coolingKW float64
	loadKW                                          []float64 // for each hour
	weekendKW                                       float64   // 0 if it opens every day
}

var commercial = map[string]premises{
	"retail": {4.311e-4, 1.4e7, 4, 154, []float64{8, 8, 8, 8, 8, 8, 18, 32, 40, 42, 44, 44, 44, 44, 44, 44, 44, 40, 34, 28, 22, 12, 8, 8}, 0},
	"school": {4.774e-5, 1.5e8, 3, 735, []float64{40, 40, 40, 40, 40, 40, 70, 140, 180, 180, 180, 180, 170, 180, 180, 170, 130, 100, 90, 80, 60, 40, 40, 40}, 40},
}

func (p premises) devices(heavy bool) []any {
	const cop = 3.5
	mass := p.lightMass
	if heavy {
		mass *= 2
	}
	load := func(scale float64) fields {
		series := fields{"daily", p.loadKW, "scale", scale}
		if p.weekendKW > 0 {
			series = append(series, "except", []any{fields{"days", "weekends", "value", p.weekendKW}})
		}
		return series
	}
	setback := func(open, closed float64) fields {
		return fields{"value", closed, "except", []any{fields{"from", "06:00", "until", "21:00", "value", open}}}
	}
	zone := fields{"name", "zone", "capacity_j_per_k", mass * p.airJPerK, "initial_c", 24, "min_c", setback(21, 16), "max_c", setback(24, 30), "gain_w", load(1000)}
	return []any{
		fields{"name", "load", "type", "load", "power_kw", load(1)},
		fields{
			"name", "cooling", "type", "air_conditioner", "power_kw", p.coolingKW / cop, "cop", cop, "cools", "zone", "nodes", []any{zone},
			"links", []any{fields{"between", []any{"zone", "outside"}, "resistance_k_per_w", p.resistanceKPerW}},
		},
	}
}
