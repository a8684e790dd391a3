package results

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestFormulasAreMadeInert(t *testing.T) {
	inertByText := map[string]string{
		"house1": "house1",
		"a=b":    "a=b",
		"":       "",
		"=1+1":   "'=1+1",
		"+1":     "'+1",
		"@sum":   "'@sum",
		"' -1":   "'' -1",
	}
	for text, want := range inertByText {
		got := Inert(text)
		if got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}

func TestACSVReaderGetsAnyNameBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`[a-cé ,;"'=]*`).Draw(t, "name")
		line := "time" + labelCells(name) + "1"

		row, err := csv.NewReader(strings.NewReader(line)).Read()
		if err != nil || len(row) != 3 || row[1] != Inert(name) {
			t.Fatalf("%s reads as %q, %v", line, row, err)
		}
	})
}

func TestNumbersHaveFiveDecimalsAndNoTrailingZeros(t *testing.T) {
	textByNumber := map[float64]string{
		100:       "100",
		-0.5:      "-0.5",
		1.00203:   "1.00203",
		2.0 / 3:   "0.66667",
		9.999996:  "10",
		-0.000004: "0",
	}
	for number, want := range textByNumber {
		got := string(appendNumber(nil, number))
		if got != want {
			t.Errorf("%v is written as %s, want %s", number, got, want)
		}
	}
}

func TestAnyNumberReadsBackToHalfOfTheLastDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Float64Range(-1e6, 1e6).Draw(t, "number")
		text := string(appendNumber(nil, number))

		got, err := strconv.ParseFloat(text, 64)
		if err != nil || math.Abs(got-number) > 0.501e-5 {
			t.Fatalf("%v is written as %s", number, text)
		}
	})
}
