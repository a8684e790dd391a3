// Package control holds what a controller of your own sees and sets. Give one to sim's Community.Control.
// The command gridmoot step prints the same types as JSON, and docs/controllers.md explains each key.
//
// Power is in kW and positive when consumed. A slot is one step of the scenario's time.
package control

import (
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Controller is called at the start of each slot, and gives the slot's set-points. It is called once more when the run
// is over, and its set-points are then not used. An error ends the run. It may keep an observation, but must not
// change one.
type Controller func(now *Observation) (Setpoints, error)

// Setpoints are powers in kW, by member and then by device. A device that has none follows its thermostat.
type Setpoints map[string]map[string]float64

// Member is one building.
type Member struct {
	Name string `json:"name"`
	// IsAgent tells that Gridmoot runs it, so that it takes no set-points.
	IsAgent      bool     `json:"agent"`
	ConnectionKW float64  `json:"connection_kw"`
	Devices      []Device `json:"devices"`
}

// Device is what never changes about a device, or about a part of a hub.
type Device struct {
	Name string `json:"name"`
	Type string `json:"type"`
	// IsSettable is false for a device that takes no notice of a set-point.
	IsSettable bool `json:"settable"`
	// MinKW and MaxKW are its ratings or, where it has none, the member's connection.
	MinKW float64 `json:"min_kw"`
	MaxKW float64 `json:"max_kw"`
	// MinOnKW is the least power above 0 that it can take.
	MinOnKW float64 `json:"min_on_kw,omitempty"`
	// Unit is that of its levels. It is empty if the device has none.
	Unit string `json:"unit,omitempty"`
	// FinalLevel is what it should end the run with, or nil.
	FinalLevel *float64 `json:"final_level,omitempty"`
	// HeadStartKWh is added to a car's first charge, and to its target for the end of the run, if it is not set in
	// its first slot. Such a car has been on its thermostat the evening before too.
	HeadStartKWh float64 `json:"head_start_kwh,omitempty"`
}

// Observation is what can be known at the start of a slot.
type Observation struct {
	// Members are the same in every observation of a run.
	Members []Member `json:"-"`
	// Withheld names the series whose forecasts in the scenario are exact. They are shown as they were the day before.
	Withheld []string `json:"-"`
	// Last is what came of the slot before. It is nil in the first observation.
	Last *Outcome `json:"-"`
	// IsDone tells that the run is over.
	IsDone bool `json:"-"`

	// Slot counts from 0, and Time is when it starts.
	Slot int       `json:"slot"`
	Time time.Time `json:"time"`
	// States are by member and then by device.
	States    map[string]map[string]State `json:"states"`
	Prices    Prices                      `json:"prices"`
	Forecasts Forecasts                   `json:"forecasts"`
	// Limits is nil unless the grid operator sets fixed limits on the community's power.
	Limits *Limits `json:"limits,omitempty"`
	// Plan is nil unless some members are agents.
	Plan *Plan `json:"plan,omitempty"`
}

// State is a device at the start of a slot. What a device does not have is nil.
type State struct {
	// IsReady tells that a set-point counts now. It does not while a car is away, or a job cannot start.
	IsReady bool `json:"ready"`
	// Level is the stored energy or the temperature. It should stay from MinLevel to MaxLevel.
	Level    *float64 `json:"level,omitempty"`
	MinLevel *float64 `json:"min_level,omitempty"`
	MaxLevel *float64 `json:"max_level,omitempty"`
	// SlotsLeft, this one included, are those in which a car can still charge up to TargetLevel, or a job can start.
	SlotsLeft   *int     `json:"slots_left,omitempty"`
	TargetLevel *float64 `json:"target_level,omitempty"`
}

// Prices has a list for each price, which starts with the present slot.
type Prices struct {
	ImportPerKWh     []float64 `json:"import_per_kwh"`
	ExportPerKWh     []float64 `json:"export_per_kwh"`
	QuadraticPerKW2H []float64 `json:"quadratic_per_kw2h"`
	// CarbonKgPerKWh is nil if the tariff has none.
	CarbonKgPerKWh []float64 `json:"carbon_kg_per_kwh,omitempty"`
	// PeakPerKW is paid for each kW by which the community's import passes PeakSoFarKW.
	PeakPerKW   float64 `json:"peak_per_kw"`
	PeakSoFarKW float64 `json:"peak_so_far_kw"`
	// Suppliers has the prices of those of the controller's members that have their own.
	Suppliers map[string]SupplierPrices `json:"suppliers,omitempty"`
}

// SupplierPrices are lists as in [Prices].
type SupplierPrices struct {
	ImportPerKWh []float64 `json:"import_per_kwh"`
	ExportPerKWh []float64 `json:"export_per_kwh"`
}

// Forecasts has a list for each series, which starts with the present slot.
type Forecasts struct {
	TemperatureC  []float64 `json:"temperature_c"`
	IrradianceWM2 []float64 `json:"irradiance_w_m2"`
	WindMS        []float64 `json:"wind_m_s"`
	// PowerKW is that of the loads, generators and meters of the controller's members, by member and then by device.
	PowerKW map[string]map[string][]float64 `json:"power_kw"`
}

// Limits has lists as [Prices] does. An entry is nil where the limit is open, or is not known yet.
type Limits struct {
	MinKW []*float64 `json:"min_kw"`
	MaxKW []*float64 `json:"max_kw"`
}

// Plan is what the community agreed for the day, in which the controller's members have their parts too. Its lists
// run from the present slot to midnight.
type Plan struct {
	// Set is what Gridmoot's agents would set the controller's devices to in the present slot, tracking included.
	Set Setpoints `json:"set"`
	// BaselineKW is the power that each of the controller's members has promised.
	BaselineKW map[string][]float64 `json:"baseline_kw"`
	// TotalKW is the community's promise.
	TotalKW []float64 `json:"total_kw"`
}

// Outcome is what came of one slot.
type Outcome struct {
	// Cost is the community's. Over a run it adds up to the cost in the results.
	Cost float64 `json:"cost"`
	// Refill is the price of what the stores lack of their targets. It is 0 until a member's last slot.
	Refill float64 `json:"refill"`
	// DiscomfortKH is the kelvin-hours by which temperatures were outside their limits.
	DiscomfortKH float64 `json:"discomfort_kh"`
	// Missed has the other targets that were missed in the slot, which no figure above holds.
	Missed []Miss `json:"missed"`
	// TotalKW is the community's mean power, and AppliedKW that of each device.
	TotalKW   float64   `json:"total_kw"`
	AppliedKW Setpoints `json:"applied"`
	// Bills has each member's bill for a day that ended with this slot. It is nil if nobody was billed.
	Bills map[string]float64 `json:"bills,omitempty"`
}

// Miss is a target that a device missed, such as a car's charge on departure.
type Miss struct {
	Member string `json:"member"`
	Device string `json:"device"`
	// Limit is the target's key in the scenario. By is in Unit.
	Limit string  `json:"limit"`
	By    float64 `json:"by"`
	Unit  string  `json:"unit"`
}

// Check gives the error with which some set-points would end the run, or nil. A power that is out of a device's
// reach is no error: the device does what it can.
func (o *Observation) Check(setpoints Setpoints) error {
	for _, member := range o.Members {
		if member.IsAgent && len(setpoints[member.Name]) > 0 {
			return badInput("%q is left to an agent, and takes no set-points", member.Name)
		}
	}

	for _, member := range slices.Sorted(maps.Keys(setpoints)) {
		states, isKnown := o.States[member]
		if !isKnown {
			return badInput("there is no member %q; the nearest is %q", input.Clip(member), nearest(member, o.States))
		}
		if err := checkDevices(member, setpoints[member], states); err != nil {
			return err
		}
	}
	return nil
}

func checkDevices(member string, setpoints map[string]float64, states map[string]State) error {
	for _, device := range slices.Sorted(maps.Keys(setpoints)) {
		if _, isKnown := states[device]; !isKnown {
			return badInput("%q has no device %q; the nearest is %q, of %s",
				member, input.Clip(device), nearest(device, states), listOf(states))
		}
		kW := setpoints[device]
		if math.IsNaN(kW) || math.IsInf(kW, 0) {
			return badInput("the set-point of %q in %q is %v, and must be a finite number", device, member, kW)
		}
	}
	return nil
}

func nearest[T any](name string, known map[string]T) string {
	return input.Nearest(name, slices.Sorted(maps.Keys(known)))
}

func listOf(states map[string]State) string {
	return input.Clip(strings.Join(slices.Sorted(maps.Keys(states)), ", "))
}

func badInput(format string, args ...any) error {
	return input.Errorf("", 0, format, args...)
}
