package study

import (
	"slices"
	"testing"
)

func TestChoicesGiveEveryCombination(t *testing.T) {
	choices := Choices{PVShares: []float64{0, 0.5}, BaseLoads: []bool{true, false}, Protocols: []string{"turns"}}

	var got []string
	for _, setting := range choices.Settings() {
		got = append(got, setting.String())
	}
	want := []string{
		"pv_share 0, base_load true, protocol turns",
		"pv_share 0, base_load false, protocol turns",
		"pv_share 0.5, base_load true, protocol turns",
		"pv_share 0.5, base_load false, protocol turns",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the settings are %q, want %q", got, want)
	}
}

func TestEachChoiceReachesTheScenario(t *testing.T) {
	choices := Choices{
		PVShares:      []float64{0.1},
		EVShares:      []float64{0.2},
		BatteryShares: []float64{0.3},
		BaseLoads:     []bool{true},
		Programmes:    []string{"green"},
	}

	v := cell{setting: choices.Settings()[0], size: 4, seed: 5}.variant()
	got := []any{*v.PVShare, *v.EVShare, *v.BatteryShare, *v.BaseLoad, v.Programme, v.Houses, *v.Seed}
	want := []any{0.1, 0.2, 0.3, true, "green", 4, int64(5)}
	if !slices.Equal(got, want) {
		t.Errorf("the variant has %v, want %v", got, want)
	}
}
