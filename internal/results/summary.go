package results

import "encoding/json"

// Version is the version of summary.json and the CSV files beside it.
const Version = 1

// Figures describe a community's power over a whole run. A ratio with nothing to divide by is 0.
type Figures struct {
	Cost float64 `json:"cost"`
	// OwnCost is the part of Cost that members pay outside the community's bills.
	OwnCost float64 `json:"own_cost"`
	// PeakKW is the highest import.
	PeakKW float64 `json:"peak_kw"`
	// PAR is the peak-to-average ratio: PeakKW over the mean import.
	PAR float64 `json:"par"`
	// LocalUse is the share of the members' exports that other members used.
	LocalUse float64 `json:"local_use"`
	// RampingKW sums the changes of net power from slot to slot.
	RampingKW float64 `json:"ramping_kw"`
	// LoadFactor is the inverse of PAR.
	LoadFactor float64 `json:"load_factor"`
	// SelfSufficiency is the share of the members' imports that other members supplied.
	SelfSufficiency float64 `json:"self_sufficiency"`
	// DiscomfortKH is the kelvin-hours by which temperatures were outside their limits.
	DiscomfortKH float64 `json:"discomfort_kh"`
	ImportKWh    float64 `json:"import_kwh"`
	ExportKWh    float64 `json:"export_kwh"`
	// CarbonKg is nil if the tariff has no carbon intensity.
	CarbonKg *float64 `json:"carbon_kg,omitempty"`
	// ShortfallKWh is the energy beyond the grid operator's requests.
	ShortfallKWh float64 `json:"shortfall_kwh"`
}

// Violation is a limit that was missed, with the time of its first miss and the size of its worst.
type Violation struct {
	Member    string  `json:"member"`
	Device    string  `json:"device"`
	Limit     string  `json:"limit"`
	FirstTime string  `json:"first_time"`
	Worst     float64 `json:"worst"`
	Unit      string  `json:"unit"`
}

// Chain counts a run's transactions, without deployment and registration.
type Chain struct {
	Transactions int    `json:"transactions"`
	Gas          uint64 `json:"gas"`
}

// Tracking tells how closely the community kept to its plans.
type Tracking struct {
	Mode           string      `json:"mode"`
	ForecastError  float64     `json:"forecast_error"`
	RMSErrorKW     float64     `json:"rms_error_kw"`
	WorstErrorKW   float64     `json:"worst_error_kw"`
	SlotsOutOfBand int         `json:"slots_out_of_band"`
	Violations     []Violation `json:"violations"`
}

// Bill sums a member's bills over the run, and compares them with what it would pay alone.
type Bill struct {
	Member   string  `json:"member"`
	Energy   float64 `json:"energy"`
	Penalty  float64 `json:"penalty"`
	Reward   float64 `json:"reward"`
	Total    float64 `json:"total"`
	Alone    float64 `json:"alone"`
	WorseOff bool    `json:"worse_off"`
}

// OwnCost is what one of a member's devices or terms costs it, such as a battery's wear or a demand charge.
type OwnCost struct {
	Member  string   `json:"member"`
	Item    string   `json:"item"`
	Planned float64  `json:"planned"`
	Actual  *float64 `json:"actual,omitempty"`
}

// Summary is summary.json. Its embedded Figures are those of the cooperative plan.
type Summary struct {
	Version int `json:"version"`
	// Gridmoot is the release that made the results.
	Gridmoot string `json:"gridmoot"`
	Seed     int64  `json:"seed"`
	Protocol string `json:"protocol"`
	Members  int    `json:"members"`
	Days     int    `json:"days"`
	Slots    int    `json:"slots"`
	Figures
	// LowerBound is a cost that no plan can beat.
	LowerBound float64 `json:"lower_bound"`
	// Gap is (Cost − LowerBound) / max(|Cost|, 1).
	Gap float64 `json:"gap"`
	// NoBound, unless it is empty, says why LowerBound and Gap mean nothing.
	NoBound string `json:"no_bound,omitempty"`
	// Rounds is the most that any one day needed.
	Rounds     int         `json:"rounds"`
	Violations []Violation `json:"violations"`
	Individual Figures     `json:"individual"`
	Thermostat Figures     `json:"thermostat"`
	OwnCosts   []OwnCost   `json:"own_costs,omitempty"`

	// The rest is nil for days that were only planned.
	Actual   *Figures  `json:"actual,omitempty"`
	Chain    *Chain    `json:"chain,omitempty"`
	Tracking *Tracking `json:"tracking,omitempty"`
	Bills    []Bill    `json:"bills,omitempty"`
}

// MarshalJSON writes the bound and the gap as null when NoBound is set.
func (s Summary) MarshalJSON() ([]byte, error) {
	// This type has the same fields and no methods, so marshalling it does not come back here.
	type fields Summary
	if s.NoBound == "" {
		return json.Marshal(fields(s))
	}

	// The outer keys hide the embedded ones of the same name.
	type withoutBound struct {
		fields
		LowerBound *float64 `json:"lower_bound"`
		Gap        *float64 `json:"gap"`
	}
	return json.Marshal(withoutBound{fields: fields(s)})
}

// Strategy is one way to control the buildings, with its figures.
type Strategy struct {
	Name string
	Figures
}

// Strategies lists the rows of a comparison. When days are lived, the thermostats meet the forecast errors too, so they
// stand beside the lived days and not beside the plans.
func (s Summary) Strategies() []Strategy {
	if s.Actual == nil {
		return []Strategy{
			{Name: "thermostats", Figures: s.Thermostat},
			{Name: "alone", Figures: s.Individual},
			{Name: "cooperative", Figures: s.Figures},
		}
	}
	return []Strategy{
		{Name: "planned alone", Figures: s.Individual},
		{Name: "planned cooperative", Figures: s.Figures},
		{Name: "lived cooperative", Figures: *s.Actual},
		{Name: "lived on thermostats", Figures: s.Thermostat},
	}
}
