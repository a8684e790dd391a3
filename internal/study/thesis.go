package study

import (
	"context"
	_ "embed" // for thesisDay
	"fmt"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/sim"
)

// thesisDay is a scenario that lacks only its fleets.
//
//go:embed thesis.yaml
var thesisDay string

// thesisCommunity is one of the thesis's three communities.
type thesisCommunity struct {
	name string
	// fleets is the scenario's key of that name, in YAML. The thesis's houses keep no reserve.
	fleets string
}

var (
	windCommunity = thesisCommunity{
		name:   "wind",
		fleets: "[{template: minergie, count: 8, reserve: 0}, {template: wind_farm}]",
	}
	pvCommunity = thesisCommunity{
		name:   "50% PV",
		fleets: "[{template: minergie, count: 8, reserve: 0, pv_share: 0.5}]",
	}
	pvAndEVCommunity = thesisCommunity{
		name:   "50% PV, 50% EV",
		fleets: "[{template: minergie, count: 8, reserve: 0, pv_share: 0.5, ev_share: 0.5}]",
	}
)

// Redone is what came of the thesis's experiments: as a report, and as figures for a script.
type Redone struct {
	Page        report.Page       `json:"-"`
	Communities []redoneCommunity `json:"communities"`
	Orders      []redoneOrders    `json:"orders"`
}

// Thesis redoes the thesis's tables 6.4 and 6.5 and its figures 6.6 to 6.8. It writes the figures and a report into
// dir.
func Thesis(ctx context.Context, dir string) (*Redone, error) {
	weight := plansForTables() + orderPlanWeight*plansForOrders()
	e := &experiments{counter: work.NewCounter(ctx, "redoing the experiments", weight)}
	page := report.Page{
		Title: "Gridmoot: the thesis's experiments",
		Lead: "Van Cutsem (2020), chapter 6. Its weather and prices are not published; " +
			"these runs use synthetic ones.",
	}

	for _, table := range publishedTables {
		section, err := e.redoTable(ctx, table)
		if err != nil {
			return nil, err
		}
		page.Sections = append(page.Sections, section)
	}

	orders, err := e.redoOrders(ctx)
	if err != nil {
		return nil, err
	}
	page.Sections = append(page.Sections, orders)

	const firstFigure = 6 // of chapter 6
	for i, c := range orders.Charts {
		if err := saveFigure(dir, fmt.Sprint("figure-6.", firstFigure+i), c); err != nil {
			return nil, err
		}
	}
	e.redone.Page = page
	return &e.redone, page.Save(filepath.Join(dir, results.ReportFile))
}

// experiments plans the thesis's communities, and counts the plans for the progress report.
type experiments struct {
	counter *work.Counter
	redone  Redone
}

// plan puts a community into thesisDay, and plans it.
func (e *experiments) plan(
	ctx context.Context, community thesisCommunity, variant scenario.Variant, options sim.Options,
) (*results.Recorder, error) {
	file, err := scenario.Parse("thesis", []byte(thesisDay+"fleets: "+community.fleets))
	if err != nil {
		return nil, err
	}
	built, err := file.Build(variant)
	if err != nil {
		return nil, err
	}
	return sim.Plan(ctx, built, options)
}
