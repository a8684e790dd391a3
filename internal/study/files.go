package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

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

// hostingVersion is that of the file of a cell's hosting capacities.
const hostingVersion = 1

// storedCell is what a cell's files hold. Only a study of hosting capacity has the second.
type storedCell struct {
	summary results.Summary
	hosting storedHosting
}

type storedHosting struct {
	Version    int        `json:"version"`
	Capacities []capacity `json:"capacities"`
}

func (s Sweep) hostingPath(dir string, c cell) string {
	return strings.TrimSuffix(s.cellPath(dir, c), ".json") + "-hosting.json"
}

func (s Sweep) readCell(dir string, c cell) (storedCell, error) {
	var stored storedCell
	err := input.ReadJSON(s.cellPath(dir, c), results.Version, &stored.summary)
	if err != nil || s.Hosting == nil {
		return stored, err
	}
	err = input.ReadJSON(s.hostingPath(dir, c), hostingVersion, &stored.hosting)
	return stored, err
}

func (s Sweep) writeCell(dir string, c cell, stored storedCell) error {
	err := writeJSON(s.cellPath(dir, c), stored.summary)
	if err != nil || s.Hosting == nil {
		return err
	}
	return writeJSON(s.hostingPath(dir, c), stored.hosting)
}

// hasCell tells whether dir holds a cell's result. A damaged file counts as none, and so does one that
// lacks a figure.
func (s Sweep) hasCell(dir string, c cell) bool {
	stored, err := s.readCell(dir, c)
	return err == nil && stored.summary.DailyPeakKW != nil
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

func removeIfThere(path string) error {
	err := os.Remove(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}
