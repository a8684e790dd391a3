package citylearn

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// olderNames are what earlier releases of CityLearn call some columns.
var olderNames = map[string]string{
	"non_shiftable_load": "equipment_electric_power",
	"carbon_intensity":   "kg_co2/kwh",
}

// folder reads the CSV files of a data set, each once.
type folder struct {
	dir    string
	sheets map[string]*series.Sheet
}

func newFolder(dir string) *folder {
	return &folder{dir: dir, sheets: map[string]*series.Sheet{}}
}

func (f *folder) path(file string) string {
	return filepath.Join(f.dir, file)
}

func (f *folder) open(file string) (*series.Sheet, error) {
	if sheet, known := f.sheets[file]; known {
		return sheet, nil
	}
	sheet, err := series.Open(f.path(file))
	if err != nil {
		return nil, err
	}
	f.sheets[file] = sheet
	return sheet, nil
}

// column reads a column that must be there, with a number in every row.
func (f *folder) column(file, name string) ([]float64, error) {
	sheet, err := f.open(file)
	if err != nil {
		return nil, err
	}
	column, found := findColumn(sheet, name)
	if !found {
		return nil, input.Errorf(sheet.Path, 1, "there is no column %s", name)
	}

	var values []float64
	for _, row := range sheet.Rows[1:] {
		cell := row.Cell(column)
		x, ok := series.ParseNumber(cell, '.')
		if !ok {
			return nil, input.Errorf(sheet.Path, row.Line, "%s is %q, which is not a number", name, input.Clip(cell))
		}
		values = append(values, x)
	}
	return values, nil
}

// optionalColumn gives nil if there is no such column. An empty cell or a word counts as 0.
func (f *folder) optionalColumn(file, name string) []float64 {
	sheet, err := f.open(file)
	if err != nil {
		return nil
	}
	column, found := findColumn(sheet, name)
	if !found {
		return nil
	}

	var values []float64
	for _, row := range sheet.Rows[1:] {
		x, _ := series.ParseNumber(row.Cell(column), '.')
		values = append(values, x)
	}
	return values
}

// findColumn finds a name in the first row. A sheet with no further rows has no columns.
func findColumn(sheet *series.Sheet, name string) (column int, found bool) {
	if len(sheet.Rows) < 2 {
		return 0, false
	}
	olderName, wasRenamed := olderNames[name]
	column = slices.IndexFunc(sheet.Rows[0].Cells, func(header string) bool {
		spelled := asColumnName(header)
		return spelled == name || (wasRenamed && spelled == olderName)
	})
	return column, column >= 0
}

// asColumnName respells an earlier release's "Solar Generation [W/kW]" as solar_generation.
func asColumnName(header string) string {
	words, _, _ := strings.Cut(strings.ToLower(header), " [")
	return strings.ReplaceAll(strings.TrimSpace(words), " ", "_")
}
