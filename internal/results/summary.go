// Package results turns simulated days into figures and files.
package results

import "encoding/json"

// Version is the version of summary.json and the CSV files beside it.
const Version = 1

// Figures describe a community's power over a whole run.
type Figures struct {
	Cost float64 `json:"cost"`
	// OwnCost is the part of Cost that members pay outside the community's bills.
	OwnCost         float64  `json:"own_cost"`
	PeakKW          float64  `json:"peak_kw"`
	PAR             float64  `json:"par"`
	LocalUse        float64  `json:"local_use"`
	RampingKW       float64  `json:"ramping_kw"`
	LoadFactor      float64  `json:"load_factor"`
	SelfSufficiency float64  `json:"self_sufficiency"`
	DiscomfortKH    float64  `json:"discomfort_kh"`
	ImportKWh       float64  `json:"import_kwh"`
	ExportKWh       float64  `json:"export_kwh"`
	CarbonKg        *float64 `json:"carbon_kg,omitempty"`
	// ShortfallKWh is the energy beyond the grid operator's requests.
	ShortfallKWh float64 `json:"shortfall_kwh"`
}

// Violation is a target that was missed.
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

// Tracking tells how well the days were lived.
type Tracking struct {
	Mode           string      `json:"mode"`
	ForecastError  float64     `json:"forecast_error"`
	RMSErrorKW     float64     `json:"rms_error_kw"`
	WorstErrorKW   float64     `json:"worst_error_kw"`
	SlotsOutOfBand int         `json:"slots_out_of_band"`
	Violations     []Violation `json:"violations"`
}

// Bill is a member's total, against what it would pay alone.
type Bill struct {
	Member   string  `json:"member"`
	Energy   float64 `json:"energy"`
	Penalty  float64 `json:"penalty"`
	Reward   float64 `json:"reward"`
	Total    float64 `json:"total"`
	Alone    float64 `json:"alone"`
	WorseOff bool    `json:"worse_off"`
}

// OwnCost is what one of a member's devices or terms costs it.
type OwnCost struct {
	Member  string   `json:"member"`
	Item    string   `json:"item"`
	Planned float64  `json:"planned"`
	Actual  *float64 `json:"actual,omitempty"`
}

// Summary is summary.json. Its own Figures are those of the cooperative plan.
type Summary struct {
	Version  int    `json:"version"`
	Gridmoot string `json:"gridmoot"`
	Seed     int64  `json:"seed"`
	Protocol string `json:"protocol"`
	Members  int    `json:"members"`
	Days     int    `json:"days"`
	Slots    int    `json:"slots"`
	Figures
	LowerBound float64 `json:"lower_bound"`
	Gap        float64 `json:"gap"`
	// NoBound says why there is no bound and no gap, if there is none.
	NoBound    string      `json:"no_bound,omitempty"`
	Rounds     int         `json:"rounds"`
	Violations []Violation `json:"violations"`
	Individual Figures     `json:"individual"`
	Thermostat Figures     `json:"thermostat"`
	OwnCosts   []OwnCost   `json:"own_costs,omitempty"`

	Actual   *Figures  `json:"actual,omitempty"`
	Chain    *Chain    `json:"chain,omitempty"`
	Tracking *Tracking `json:"tracking,omitempty"`
	Bills    []Bill    `json:"bills,omitempty"`
}

// MarshalJSON writes a bound that is left out as null.
func (s Summary) MarshalJSON() ([]byte, error) {
	type plain Summary
	if s.NoBound == "" {
		return json.Marshal(plain(s))
	}
	return json.Marshal(struct {
		plain
		LowerBound *float64 `json:"lower_bound"`
		Gap        *float64 `json:"gap"`
	}{plain: plain(s)})
}

// Strategy is a row of a comparison.
type Strategy struct {
	Name string
	Figures
}

// Strategies lists what can be compared. In a run, thermostats meet the forecast
// errors, so they stand beside the lived days and not beside the plans.
func (s Summary) Strategies() []Strategy {
	if s.Actual == nil {
		return []Strategy{{"thermostats", s.Thermostat}, {"alone", s.Individual}, {"cooperative", s.Figures}}
	}
	return []Strategy{{"planned alone", s.Individual}, {"planned cooperative", s.Figures}, {"lived cooperative", *s.Actual}, {"lived on thermostats", s.Thermostat}}
}
