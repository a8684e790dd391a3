package equivalent

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/planner"
)

// Errors is what one model gets wrong. A request is the best plan at random prices, so it runs along the limits of
// the model that made it. Its size is the energy that it moves from the baseline, in either direction.
type Errors struct {
	Model Model `json:"model"`
	// Undeliverable is the share of the equivalent's requests that the full model cannot follow.
	Undeliverable float64 `json:"undeliverable"`
	// Lost is the share of the full model's requests that the equivalent cannot follow.
	Lost float64 `json:"lost"`
	// State is the error of a device's temperature or charge, on the full model's requests.
	State *StateError `json:"state,omitempty"`
	// DiscomfortKH is what a request of the equivalent adds to the baseline's discomfort, on average, if each
	// device obeys it blindly. The one battery has none, since it tells no device what to do.
	DiscomfortKH *float64 `json:"discomfort_kh,omitempty"`
	// Cost is that of the building's plan on the equivalents at its own prices.
	Cost *Cost `json:"cost,omitempty"`
}

// StateError is over all slots in which a battery can move.
type StateError struct {
	RMS     float64 `json:"rms"`
	Largest float64 `json:"largest"`
	Unit    string  `json:"unit"`
}

// Cost is over the horizon. A bill is what the grid charges, and a cost adds the building's own costs to it.
type Cost struct {
	// Best is the cost of the full model's own plan.
	Best     float64 `json:"best"`
	BestBill float64 `json:"best_bill"`
	// Promised is the bill that the plan on the equivalents expects. They know no own costs.
	Promised float64 `json:"promised_bill"`
	// Replayed is the full model's cost when it follows that plan as nearly as its limits allow.
	Replayed     float64 `json:"replayed"`
	ReplayedBill float64 `json:"replayed_bill"`
	// DiscomfortKH is what that plan adds to the baseline's discomfort if each device obeys it blindly.
	DiscomfortKH *float64 `json:"discomfort_kh,omitempty"`
}

// Trial says how equivalents are checked.
type Trial struct {
	// Requests is how many each model makes.
	Requests int
	Seed     int64
	// Plan finds the cheapest plan of a problem, and Bill prices a power in each slot. Both are the baseline's.
	Plan func(problem *planner.Problem) (planner.Schedule, error)
	Bill func(netKW []float64) float64
}

// subject is a device alone, or the whole building, with its equivalents.
type subject struct {
	full     planner.Building
	horizon  planner.Horizon
	baseline planner.Schedule
	models   []Model
	standIns func(Model) planner.Building
	// device is nil for the building.
	device *Device
	// notConvex has the notes of all its devices.
	notConvex []string
	// switched has the building's devices with a least power.
	switched []*subject
	// followed has, once the subject is checked, the full model's nearest plan to each request of each model.
	followed map[Model][]planner.Schedule
	errors   *[]Errors
	counter  *work.Counter
}

// weight is the time of one of the subject's plans, against that of a device alone.
func (s *subject) weight() int {
	return len(s.full.Devices)
}

// plansPerRequest counts the full model's own plan. Each equivalent makes one too, and the two follow each other's.
func (s *subject) plansPerRequest() int {
	const plansPerModel = 3
	return 1 + plansPerModel*len(s.models)
}

// countPlans gives the subjects one counter for all their plans.
func countPlans(ctx context.Context, subjects []*subject, requests int) {
	total := 0
	for _, s := range subjects {
		total += requests * s.plansPerRequest() * s.weight()
	}
	counter := work.NewCounter(ctx, "checking the battery equivalents", total)
	for _, s := range subjects {
		s.counter = counter
	}
}

// Check fills in the Errors of each device and of the building. No fit has seen its requests.
func (b *Building) Check(ctx context.Context, trial Trial) error {
	if len(b.Devices) == 0 {
		return nil
	}

	whole := &subject{
		full:     b.full,
		horizon:  b.horizon,
		baseline: b.baseline,
		models:   b.Models(),
		standIns: b.standIns,
		errors:   &b.Errors,
	}
	var parts []*subject
	for _, d := range b.Devices {
		part := b.alone(d)
		parts = append(parts, part)
		if d.hasLeastPower() {
			whole.switched = append(whole.switched, part)
		}
		whole.notConvex = append(whole.notConvex, d.NotConvex...)
	}

	countPlans(ctx, append(slices.Clip(parts), whole), trial.Requests)

	// The devices come first, because the building starts from what they have found.
	prices := randomPrices(trial, b.horizon)
	err := parallel.Each(ctx, len(parts), func(i int) error {
		return parts[i].check(ctx, trial, prices)
	})
	if err != nil {
		return err
	}
	return whole.check(ctx, trial, prices)
}

func (b *Building) alone(d *Device) *subject {
	full := b.full.Devices[d.place]
	building := func(d planner.Device) planner.Building {
		return planner.Building{Name: b.full.Name, Devices: []planner.Device{d}}
	}
	return &subject{
		full:      building(full),
		horizon:   b.horizon,
		baseline:  b.rowsOf(d.place, b.baseline),
		models:    d.Models(),
		standIns:  func(model Model) planner.Building { return building(d.standIn(full, model)) },
		device:    d,
		notConvex: d.NotConvex,
		errors:    &d.Errors,
	}
}

func (s *subject) check(ctx context.Context, trial Trial, prices [][]float64) error {
	full, err := s.newSide(withoutOwnCosts(s.full))
	if err != nil {
		return err
	}
	fullRequests, err := full.requests(ctx, prices)
	if err != nil {
		return err
	}

	var all []Errors
	s.followed = map[Model][]planner.Schedule{}
	for _, model := range s.models {
		equivalent, err := s.newSide(s.standIns(model))
		if err != nil {
			return err
		}
		requests, err := equivalent.requests(ctx, prices)
		if err != nil {
			return err
		}

		errors := Errors{Model: model, DiscomfortKH: s.blindDiscomfortKH(model, requests...)}
		starts := s.withSwitchesFollowed(model, requests)
		s.followed[model], errors.Undeliverable, err = full.followAll(ctx, requests, starts)
		if err != nil {
			return err
		}
		_, errors.Lost, err = equivalent.followAll(ctx, fullRequests, fullRequests)
		if err != nil {
			return err
		}

		if s.device != nil {
			errors.State = s.stateError(model, fullRequests)
		} else {
			errors.Cost, err = s.cost(trial, model)
		}
		if err != nil {
			return err
		}
		all = append(all, errors)
	}
	*s.errors = all
	return nil
}

// withoutOwnCosts lets a building go to its limits, whatever that does to its wear or its demand charge.
func withoutOwnCosts(b planner.Building) planner.Building {
	b.Ignores = nil
	for _, d := range b.Devices {
		b.Ignores = append(b.Ignores, d.Name())
	}
	return b
}
