// Package study plans one scenario at many sizes and seeds. Each result is a
// file of its own, so a study can be resumed, split and merged.
package study

import (
	"fmt"
	"strings"

	"github.com/gridmoot/gridmoot/internal/scenario"
)

// Setting is what is varied besides size and seed. An empty value is the scenario's.
type Setting struct {
	PVShare      *float64 `json:"pv_share,omitempty"`
	EVShare      *float64 `json:"ev_share,omitempty"`
	BatteryShare *float64 `json:"battery_share,omitempty"`
	BaseLoad     *bool    `json:"base_load,omitempty"`
	Programme    string   `json:"programme,omitempty"`
	Protocol     string   `json:"protocol"`
}

var settingColumns = []string{"pv_share", "ev_share", "battery_share", "base_load", "programme", "protocol"}

func spell[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

func (s Setting) values() []string {
	return []string{spell(s.PVShare), spell(s.EVShare), spell(s.BatteryShare), spell(s.BaseLoad), s.Programme, s.Protocol}
}

func (s Setting) String() string {
	var parts []string
	for i, value := range s.values() {
		if value != "" {
			parts = append(parts, settingColumns[i]+" "+value)
		}
	}
	return strings.Join(parts, ", ")
}

// Vary gives each setting once for each value.
func Vary[T any](settings []Setting, values []T, set func(*Setting, *T)) (varied []Setting) {
	if len(values) == 0 {
		return settings
	}
	for _, s := range settings {
		for i := range values {
			set(&s, &values[i])
			varied = append(varied, s)
		}
	}
	return varied
}

// Sweep is study.json: all that a study covers.
type Sweep struct {
	Version  int    `json:"version"`
	Gridmoot string `json:"gridmoot"`
	Name     string `json:"name"`
	// Fingerprint is a hash of the release, the scenario and its data files.
	Fingerprint string    `json:"fingerprint"`
	Sizes       []int     `json:"sizes"`
	Seeds       []int64   `json:"seeds"`
	Settings    []Setting `json:"settings"`
}

// cell is one community to plan.
type cell struct {
	Setting
	size int
	seed int64
}

func (s Sweep) cells() (cells []cell) {
	for _, setting := range s.Settings {
		for _, size := range s.Sizes {
			for _, seed := range s.Seeds {
				cells = append(cells, cell{setting, size, seed})
			}
		}
	}
	return cells
}

func (c cell) variant() scenario.Variant {
	return scenario.Variant{
		Seed: &c.seed, Houses: c.size, PVShare: c.PVShare, EVShare: c.EVShare, BatteryShare: c.BatteryShare, BaseLoad: c.BaseLoad, Programme: c.Programme,
	}
}
