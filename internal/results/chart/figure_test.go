package chart

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAFigureKeepsUsersTextOutOfItsSVG(t *testing.T) {
	line := Line{Name: "bakery", Y: []float64{1, 2}, Colour: Blue, Dashed: true}
	figure := testkit.Must(OverRounds(`"Cost"`, "", 2, line).Figure())

	svg := string(figure.SVG)
	if !strings.HasPrefix(svg, `<svg role="img" aria-label="&#34;Cost&#34;"`) || strings.Contains(svg, "bakery") {
		t.Errorf("the SVG lacks its escaped title, or holds a line's name: %.200s", svg)
	}
	want := []LegendEntry{{Name: "bakery", Colour: "#0072b2", Dashed: true}}
	if !slices.Equal(figure.Legend, want) {
		t.Errorf("the legend is %+v, want %+v", figure.Legend, want)
	}
}

func TestThePointerHasEachLinesValueFromLeftToRight(t *testing.T) {
	long := Line{Y: []float64{math.Inf(-1), 1.23456, 31234}}
	short := Line{Y: []float64{7}}
	figure := testkit.Must(OverRounds("", "import, kW", 3, long, short).Figure())

	var rows [][]any
	testkit.OK(json.Unmarshal([]byte(figure.Pointer), &rows))

	var places []float64
	var texts []string
	for _, row := range rows {
		places = append(places, row[0].(float64))
		texts = append(texts, fmt.Sprintf("%q", row[1:]))
	}
	want := []string{`["round 1" "" "7 kW"]`, `["round 2" "1.235 kW" ""]`, `["round 3" "31234 kW" ""]`}
	if !slices.Equal(texts, want) {
		t.Errorf("the rows are %v, want %v", texts, want)
	}
	if !slices.IsSorted(places) || places[0] <= 0 || places[2] >= 1 {
		t.Errorf("the places %v do not rise inside the figure", places)
	}
}

func TestChartsWithNoRangeAreStillDrawn(t *testing.T) {
	charts := map[string]Chart{
		"flat at zero":           OverRounds("", "", 2, Line{Y: []float64{0, 0}}),
		"one point":              OverSizes("", "", []int{1}, Line{Y: []float64{5}}),
		"no values, logarithmic": OverSizes("", "", []int{1, 2}, Line{Y: []float64{math.NaN(), math.NaN()}}),
	}
	for name, c := range charts {
		figure, err := c.Figure()
		if err != nil || strings.Contains(string(figure.SVG), "NaN") {
			t.Errorf("%s: the drawing failed or holds NaN: %v", name, err)
		}
	}
}

func TestSaveTakesItsFormatFromTheExtension(t *testing.T) {
	c := OverRounds("", "", 2, Line{Name: "bakery", Y: []float64{1, 2}, Colour: Blue})
	dir := t.TempDir()

	phrasesByFile := map[string][]string{
		"chart.svg": {"<svg", ">bakery<", "Liberation Sans,Arial,sans-serif"},
		"chart.pdf": {"%PDF"},
	}
	for name, phrases := range phrasesByFile {
		path := filepath.Join(dir, name)
		testkit.OK(c.Save(path))
		content := string(testkit.Must(os.ReadFile(path)))
		for _, phrase := range phrases {
			if !strings.Contains(content, phrase) {
				t.Errorf("%s lacks %q", name, phrase)
			}
		}
	}

	if err := c.Save(filepath.Join(dir, "chart.txt")); err == nil {
		t.Error("an unknown format is accepted")
	}
}
