package results

import "encoding/json"

// Version is the version of summary.json and the CSV files beside it.
const Version = 1

// Figures describe a community's power over a whole run. A ratio with nothing to divide by is 0.
type Figures struct {
	Cost float64 `json:"cost"`
	// SeparateCost is what the same power would cost members with a grid meter each. It is nil only in
	// results that were stored without it.
	SeparateCost *float64 `json:"separate_cost,omitempty"`
	// OwnCost is the part of Cost that members pay outside the community's bills.
	OwnCost float64 `json:"own_cost"`
	// PeakCharge is the part of Cost that is paid for the community's peaks.
	PeakCharge float64 `json:"peak_charge,omitempty"`
	// PeakKW is the highest import.
	PeakKW float64 `json:"peak_kw"`
	// DailyPeakKW is the mean of each day's highest import. OwnPeaksKW is what that would be if all members had their
	// own daily peaks at the same time. Both are nil only in results that were stored without them.
	DailyPeakKW *float64 `json:"daily_peak_kw,omitempty"`
	OwnPeaksKW  *float64 `json:"own_peaks_kw,omitempty"`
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
	// Network is nil unless the community has one.
	Network *NetworkFigures `json:"network,omitempty"`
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
	Member  string  `json:"member"`
	Energy  float64 `json:"energy"`
	Penalty float64 `json:"penalty"`
	Reward  float64 `json:"reward"`
	Total   float64 `json:"total"`
	// PeakCharge is the part of Energy that is the member's share of the peak charge. Under the rule market
	// the prices hold that charge, and this is 0.
	PeakCharge float64 `json:"peak_charge,omitempty"`
	// Alone is that of MemberSaving. It and WorseOff are nil if the strategy PeakAware was left out.
	Alone    *float64 `json:"alone,omitempty"`
	WorseOff *bool    `json:"worse_off,omitempty"`
}

// OwnCost is what one of a member's devices or terms costs it, such as a battery's wear or a demand charge.
type OwnCost struct {
	Member  string   `json:"member"`
	Item    string   `json:"item"`
	Planned float64  `json:"planned"`
	Actual  *float64 `json:"actual,omitempty"`
}

// Heading says what was simulated.
type Heading struct {
	Version int `json:"version"`
	// Gridmoot is the release that made the results.
	Gridmoot string `json:"gridmoot"`
	Seed     int64  `json:"seed"`
	Protocol string `json:"protocol"`
	Members  int    `json:"members"`
	Days     int    `json:"days"`
	Slots    int    `json:"slots"`
}

// Comparison sets the strategies side by side. A strategy that was left out is nil, or has no entry.
type Comparison struct {
	// Individual and PeakAware are as planned. Thermostat is as lived if the days were, and otherwise as forecast.
	Individual *Figures `json:"individual,omitempty"`
	PeakAware  *Figures `json:"peak_aware,omitempty"`
	Thermostat *Figures `json:"thermostat,omitempty"`
	// Lived is nil for days that were only planned.
	Lived map[Strategy]LivedFigures `json:"lived,omitempty"`
	// Saving is nil unless there is both a cooperative plan and a rival.
	Saving *Saving `json:"saving,omitempty"`
}

// Summary is summary.json. Its embedded Figures are those of the cooperative plan.
type Summary struct {
	Heading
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
	OwnCosts   []OwnCost   `json:"own_costs,omitempty"`
	Comparison
	// FailedSolves counts the solves that failed and were done without, under all strategies together.
	FailedSolves int `json:"failed_solves"`

	// The rest is nil for days that were only planned.
	Actual   *Figures  `json:"actual,omitempty"`
	Chain    *Chain    `json:"chain,omitempty"`
	Tracking *Tracking `json:"tracking,omitempty"`
	Bills    []Bill    `json:"bills,omitempty"`

	// Controlled is nil unless an outside controller has lived the days. The Bills are then that run's.
	Controlled *Controlled `json:"controller,omitempty"`
}

// Cooperates tells whether the results are those of a cooperative plan. If not, only the Heading, the Comparison,
// FailedSolves and what a controlled run adds mean anything.
func (s Summary) Cooperates() bool {
	_, livedTogether := s.Lived[Cooperative]
	return s.Controlled == nil && (s.Lived == nil || livedTogether)
}

// MarshalJSON leaves out what means nothing. It writes the bound and the gap as null when NoBound is set.
func (s Summary) MarshalJSON() ([]byte, error) {
	if !s.Cooperates() {
		type withoutPlan struct {
			Heading
			Comparison
			FailedSolves int         `json:"failed_solves"`
			Bills        []Bill      `json:"bills,omitempty"`
			Controlled   *Controlled `json:"controller,omitempty"`
		}
		return json.Marshal(withoutPlan{
			Heading:      s.Heading,
			Comparison:   s.Comparison,
			FailedSolves: s.FailedSolves,
			Bills:        s.Bills,
			Controlled:   s.Controlled,
		})
	}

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
