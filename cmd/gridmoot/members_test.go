package main

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

func FuzzParseAmount(f *testing.F) {
	for _, text := range []string{"1.5", "0.000001", "0.0000004", "1e12", "1e13", "-1", "NaN", "Inf", "all"} {
		f.Add(text)
	}

	f.Fuzz(func(t *testing.T, text string) {
		amount, err := parseAmount(text)
		if err != nil && !input.IsBad(err) {
			t.Fatalf("%q is refused, but not as bad input: %v", text, err)
		}
		if err == nil && (amount < 1 || amount > 1e18) {
			t.Fatalf("%q gives %d millionths of a coin", text, amount)
		}
	})
}
