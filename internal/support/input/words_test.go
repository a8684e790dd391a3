package input

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	tests := []struct {
		name, word, want string
		known            []string
	}{
		{name: "a typing error", word: "batery", known: []string{"load", "battery"}, want: "battery"},
		{name: "case is ignored", word: "PV", known: []string{"EV", "Pv"}, want: "Pv"},
		{name: "a prefix beats two edits", word: "cap", known: []string{"cow", "capacity_kwh"}, want: "capacity_kwh"},
		{name: "one edit beats a prefix", word: "cap", known: []string{"capacity_kwh", "cop"}, want: "cop"},
		{name: "two letters are no prefix", word: "ca", known: []string{"capacity_kwh", "pv"}, want: "pv"},
		{name: "the first of equals", word: "xv", known: []string{"pv", "ev"}, want: "pv"},
	}
	for _, test := range tests {
		got := Nearest(test.word, test.known)
		if got != test.want {
			t.Errorf("%s: the nearest to %q in %q is %q, want %q", test.name, test.word, test.known, got, test.want)
		}
	}
}

func TestClip(t *testing.T) {
	letters := func(count int) string { return strings.Repeat("a", count) }
	tests := []struct{ name, text, want string }{
		{name: "at the limit", text: letters(80), want: letters(80)},
		{name: "over the limit", text: letters(81), want: letters(80) + "…"},
		{name: "a character across the limit", text: letters(79) + "é", want: letters(79) + "…"},
	}
	for _, test := range tests {
		got := Clip(test.text)
		if got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}
