package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// What a study's folder holds, besides the report and a copy of the scenario.
const (
	sweepFile  = "study.json"
	csvFile    = "study.csv"
	cellsDir   = "cells"
	figuresDir = "figures"
)

// cellPath names a cell's file. The name ends in a hash of the fingerprint and the setting, so a cell that another
// scenario or release left in the folder is never taken for this one.
func (s Sweep) cellPath(dir string, c cell) string {
	const hashDigits = 12
	hash := hexHash([]byte(s.Fingerprint + c.setting.String()))

	name := fmt.Sprintf("size%d-seed%d-%s.json", c.size, c.seed, hash[:hashDigits])
	return filepath.Join(dir, cellsDir, name)
}

func (s Sweep) readCell(dir string, c cell) (results.Summary, error) {
	var summary results.Summary
	err := input.ReadJSON(s.cellPath(dir, c), results.Version, &summary)
	return summary, err
}

// hasCell tells whether dir holds a cell's result. A damaged file counts as none, and so does one that
// lacks a figure.
func (s Sweep) hasCell(dir string, c cell) bool {
	summary, err := s.readCell(dir, c)
	return err == nil && summary.DailyPeakKW != nil
}

// writeJSON also makes the file's folder.
func writeJSON(path string, value any) error {
	text, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return results.WriteFile(path, append(text, '\n'))
}

// saveFigure puts a chart among the figures of the study in dir, as SVG and as PDF.
func saveFigure(dir, name string, c chart.Chart) error {
	figures := filepath.Join(dir, figuresDir)
	if err := os.MkdirAll(figures, 0o755); err != nil {
		return err
	}

	stem := filepath.Join(figures, name)
	return errors.Join(c.Save(stem+".svg"), c.Save(stem+".pdf"))
}
