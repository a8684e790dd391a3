package study

import (
	"fmt"
	"slices"
	"strings"
)

// Setting is what a study varies besides size and seed. Where a value is nil or empty, the scenario's own holds.
type Setting struct {
	PVShare       *float64 `json:"pv_share,omitempty"`
	EVShare       *float64 `json:"ev_share,omitempty"`
	BatteryShare  *float64 `json:"battery_share,omitempty"`
	HeatPumpShare *float64 `json:"heat_pump_share,omitempty"`
	TankShare     *float64 `json:"tank_share,omitempty"`
	BaseLoad      *bool    `json:"base_load,omitempty"`
	Programme     string   `json:"programme,omitempty"`
	Protocol      string   `json:"protocol"`
}

// settingField is one of a setting's values as text, under the name of its column in study.csv.
type settingField struct {
	name  string
	value string
}

func (s Setting) fields() []settingField {
	return []settingField{
		{name: "pv_share", value: formatOptional(s.PVShare)},
		{name: "ev_share", value: formatOptional(s.EVShare)},
		{name: "battery_share", value: formatOptional(s.BatteryShare)},
		{name: "base_load", value: formatOptional(s.BaseLoad)},
		{name: "programme", value: s.Programme},
		{name: "protocol", value: s.Protocol},
	}
}

// householdFields have their columns at the end of study.csv, so that no other column moves.
func (s Setting) householdFields() []settingField {
	return []settingField{
		{name: "heat_pump_share", value: formatOptional(s.HeatPumpShare)},
		{name: "tank_share", value: formatOptional(s.TankShare)},
	}
}

func (s Setting) allFields() []settingField {
	return slices.Concat(s.householdFields(), s.fields())
}

func formatOptional[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

// String lists the values that are set. The names of stored cells depend on this text.
func (s Setting) String() string {
	var parts []string
	for _, field := range s.allFields() {
		if field.value != "" {
			parts = append(parts, field.name+" "+field.value)
		}
	}
	return strings.Join(parts, ", ")
}

// Choices lists the values to try for each part of a Setting. An empty list leaves that part to the scenario.
type Choices struct {
	PVShares       []float64
	EVShares       []float64
	BatteryShares  []float64
	HeatPumpShares []float64
	TankShares     []float64
	BaseLoads      []bool
	Programmes     []string
	Protocols      []string
}

// Settings returns every combination of the choices. The first list changes slowest.
func (c Choices) Settings() []Setting {
	settings := []Setting{{}}
	settings = vary(settings, c.PVShares, func(s *Setting, share float64) { s.PVShare = &share })
	settings = vary(settings, c.EVShares, func(s *Setting, share float64) { s.EVShare = &share })
	settings = vary(settings, c.BatteryShares, func(s *Setting, share float64) { s.BatteryShare = &share })
	settings = vary(settings, c.HeatPumpShares, func(s *Setting, share float64) { s.HeatPumpShare = &share })
	settings = vary(settings, c.TankShares, func(s *Setting, share float64) { s.TankShare = &share })
	settings = vary(settings, c.BaseLoads, func(s *Setting, baseLoad bool) { s.BaseLoad = &baseLoad })
	settings = vary(settings, c.Programmes, func(s *Setting, programme string) { s.Programme = programme })
	settings = vary(settings, c.Protocols, func(s *Setting, protocol string) { s.Protocol = protocol })
	return settings
}

// vary repeats each setting once for each value.
func vary[T any](settings []Setting, values []T, set func(*Setting, T)) []Setting {
	if len(values) == 0 {
		return settings
	}

	var varied []Setting
	for _, setting := range settings {
		for _, value := range values {
			set(&setting, value)
			varied = append(varied, setting)
		}
	}
	return varied
}
