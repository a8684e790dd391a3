package study

import "github.com/gridmoot/gridmoot/internal/results"

// curve is a measure under one strategy, against the community's size: a line of a chart, or a column of a table.
type curve struct {
	name     string
	measure  measure
	strategy results.Strategy
	// dashed is for a chart, and decimals for a table.
	dashed   bool
	decimals int
}

// figure is a chart. file names it in the folder of figures.
type figure struct {
	file   string
	title  string
	unit   string
	curves []curve
}

// view is one section of the report, for each setting.
type view struct {
	title   string
	note    string
	columns []curve
	figures []figure
}

// eachStrategy makes a curve for each. prefix goes before their names.
func eachStrategy(m measure, prefix string, strategies ...results.Strategy) []curve {
	var curves []curve
	for _, s := range strategies {
		curves = append(curves, curve{name: prefix + string(s), measure: m, strategy: s, decimals: 2})
	}
	return curves
}

// threeEffects tells how to read the peaks of the strategies.
const threeEffects = "Thermostats fall with size through diversity alone, which is free. " +
	"From thermostat to peak_aware is what the tariff does, and from there to cooperative what cooperation adds. " +
	"The cut is that last step, and the saving is in money, against the best rival. " +
	"A lone member has nobody to cooperate with, so its peak_aware plan stands for both."

// peakView shows one kind of peak. stem starts the names of its figures.
func peakView(title, stem string, peak reading) view {
	perHomeKW := eachStrategy(perHome(peak), "", strategies...)
	cut := cutByCooperating(peak)
	rivals := []results.Strategy{results.Thermostat, results.Individual, results.PeakAware}
	return view{
		title: title + ", kW per home",
		note:  threeEffects,
		columns: append(perHomeKW,
			curve{name: "cut, %", measure: cut, strategy: results.PeakAware, decimals: 1},
			curve{name: "saving, %", measure: savingPercent, strategy: results.PeakAware, decimals: 1},
		),
		figures: []figure{
			{file: stem, title: title + " for each home", unit: "kW per home", curves: perHomeKW},
			{
				file:   stem + "-reduction",
				title:  title + ": reduction by cooperating",
				unit:   "peak reduction, %",
				curves: eachStrategy(cut, "against ", rivals...),
			},
		},
	}
}

// noDiversity is what thermostats would need if all homes had their daily peaks at once.
var noDiversity = curve{name: "no diversity", measure: perHome(ownPeaksKW), strategy: results.Thermostat, dashed: true}

// withNoDiversity adds that line to the first chart of a view of daily peaks.
func (v view) withNoDiversity() view {
	v.figures[0].curves = append([]curve{noDiversity}, v.figures[0].curves...)
	v.note = "With no diversity, all thermostat homes would peak at once. " + v.note
	return v
}

// views are those of a study whose cells have so many days.
func views(days int) []view {
	highest := peakView("Peak", "peak", highestPeakKW)
	highest.figures = append(highest.figures,
		figure{
			file: "par", title: "Peak over average", unit: "peak over average",
			curves: eachStrategy(reading(peakOverMean).of, "", strategies...),
		},
		figure{
			file: "cost", title: "Cost for each home", unit: "cost per home",
			curves: eachStrategy(perHome(cost), "", strategies...),
		},
		figure{
			file: "local-use", title: "Local use", unit: "local use, %",
			curves: eachStrategy(reading(localPercent).of, "", strategies...),
		},
		figure{
			file: "rounds", title: "Rounds to agree", unit: "rounds",
			curves: eachStrategy(roundsToAgree, "", results.Cooperative),
		},
	)
	if days == 1 {
		return []view{highest.withNoDiversity()}
	}

	highest.title = "Highest peak of all days, kW per home"
	return []view{peakView("Mean daily peak", "daily-peak", dailyPeakKW).withNoDiversity(), highest}
}
