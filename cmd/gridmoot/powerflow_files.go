package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io/fs"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario/pandapower"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
)

const (
	busesFile    = "buses.csv"
	branchesFile = "branches.csv"

	// The solver's voltages are good to about 1e-9 pu, so more decimals would be noise.
	busDecimals    = 8
	branchDecimals = 6

	// A flow holds no secrets, so everyone may read it.
	flowFileMode   = 0o644
	flowFolderMode = 0o755
)

func removeFlowFiles(dir string) error {
	for _, name := range []string{busesFile, branchesFile} {
		err := os.Remove(filepath.Join(dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func saveFlowFiles(dir string, file *pandapower.File, flow *network.Flow) error {
	if err := os.MkdirAll(dir, flowFolderMode); err != nil {
		return err
	}
	return errors.Join(
		saveRows(filepath.Join(dir, busesFile), busRows(file, flow, results.Inert)),
		saveRows(filepath.Join(dir, branchesFile), branchRows(file, flow)),
	)
}

func saveRows(path string, rows [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	return safefile.Write(path, text.Bytes(), flowFileMode)
}

func busRows(file *pandapower.File, flow *network.Flow, spellName func(string) string) [][]string {
	const degreesPerRadian = 180 / math.Pi

	rows := [][]string{{"bus", "name", "vm_pu", "va_degree"}}
	for _, bus := range file.Buses {
		var magnitude, angle string
		if bus.Position != pandapower.Absent {
			pu, radians := cmplx.Polar(flow.Voltage[bus.Position])
			magnitude = fixedCell(pu, busDecimals)
			angle = fixedCell(radians*degreesPerRadian, busDecimals)
		}
		rows = append(rows, []string{strconv.Itoa(bus.Index), spellName(bus.Name), magnitude, angle})
	}
	return rows
}

func branchRows(file *pandapower.File, flow *network.Flow) [][]string {
	rows := [][]string{{"element", "index", "loading_percent", "p_from_kw", "loss_kw"}}
	for _, branch := range file.Branches {
		var percent, fromKW, lossKW float64
		hasLoading := !branch.HasDeadEnd
		if branch.Position != pandapower.Absent {
			percent = flow.LoadingPercent(branch.Position)
			fromKW = flow.FromKW(branch.Position)
			lossKW = flow.LossKW(branch.Position)
			hasLoading = file.Network.Branches[branch.Position].RatedFrom > 0
		}

		loading := ""
		if hasLoading {
			loading = fixedCell(percent, branchDecimals)
		}
		rows = append(rows, []string{
			branch.Kind.String(),
			strconv.Itoa(branch.Index),
			loading,
			fixedCell(fromKW, branchDecimals),
			fixedCell(lossKW, branchDecimals),
		})
	}
	return rows
}

// fixedCell drops the sign of a figure that rounds to zero, since that sign is rounding noise.
func fixedCell(x float64, decimals int) string {
	cell := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(cell, "-0.") == "" {
		return strings.TrimPrefix(cell, "-")
	}
	return cell
}
