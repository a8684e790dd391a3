package meters

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// ScenarioFile is the name of the scenario in its folder.
const ScenarioFile = "scenario.yaml"

const (
	readingsFolder = "readings"
	readingsHeader = "start,import_kw,export_kw\n"
	// sealFormat ends each file with a digest of what stands before it.
	sealFormat = "# Importing again replaces this file only while it is unchanged (%x).\n"
	sealBytes  = 6
)

// The scenario is written as text, so that it has the layout that a person would give it. Go's quoted strings are
// valid in YAML.
const (
	headFormat = `# Imported from meter files. docs/sharing.md explains the keys.
version: 2
start: %s
timezone: %q
days: %d
step: %.0fm

# Meter files hold no prices. Check these, which hold for each member with no supplier of its own.
tariff:
  import_per_kwh: %g
  export_per_kwh: %g

billing: keys
sharing:
  rule: pro_rata # or fixed, relative or repeated, which go by the keys
  price_per_kwh: %.6g # from the receiver to the producer
  fee_per_kwh: %g # from the receiver, for the grid
  keys:
`
	meterFormat = `    devices:
      - name: meter
        type: meter
        import_kw: {file: %[1]q, column: import_kw}
        export_kw: {file: %[1]q, column: export_kw}
`
)

// Prices are those of an imported scenario, per kWh. Fee is the grid's on shared energy.
type Prices struct {
	Import, Export, Fee float64
}

// Write stores the scenario and its readings in a folder. It replaces only what an earlier import has written. The
// community must have a Calendar.
func (c *Community) Write(ctx context.Context, dir string, prices Prices) error {
	var names []string
	for _, member := range c.Members {
		names = append(names, member.Name)
	}
	files := safefile.Names(names)
	for i, name := range files {
		files[i] = readingsFolder + "/" + name + ".csv"
	}

	if err := c.checkNothingIsLost(dir, files); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, readingsFolder), 0o755); err != nil {
		return err
	}

	stamps := make([]string, c.Calendar.Slots())
	for slot := range stamps {
		stamps[slot] = c.Calendar.Time(slot).UTC().Format(time.RFC3339)
	}
	err := work.Each(ctx, "writing the readings", len(files), func(i int) error {
		member := c.Members[i]
		text := member.profile.csv(stamps[c.Calendar.DayStart(member.firstDay):])
		return os.WriteFile(filepath.Join(dir, files[i]), sealed(text), 0o644)
	})
	if err != nil {
		return err
	}
	return safefile.Write(filepath.Join(dir, ScenarioFile), sealed(c.scenario(files, prices)), 0o644)
}

func (c *Community) checkNothingIsLost(dir string, files []string) error {
	const advice = "choose another folder with --out"
	source, sourceErr := os.Stat(c.folder)
	target, targetErr := os.Stat(filepath.Join(dir, readingsFolder))
	if sourceErr == nil && targetErr == nil && os.SameFile(source, target) {
		return input.Errorf(c.folder, 0, "the readings would be written over these files; %s", advice)
	}

	for _, file := range append([]string{ScenarioFile}, files...) {
		path := filepath.Join(dir, file)
		text, err := os.ReadFile(path)
		if !errors.Is(err, fs.ErrNotExist) && !isSealed(text) {
			return input.Errorf(path, 0, "the file exists, and is left as it is, as no import wrote it so; %s", advice)
		}
	}
	return nil
}

func sealed(text []byte) []byte {
	digest := sha256.Sum256(text)
	return fmt.Appendf(bytes.Clone(text), sealFormat, digest[:sealBytes])
}

func isSealed(text []byte) bool {
	sealLength := len(sealed(nil))
	return len(text) >= sealLength && bytes.Equal(sealed(text[:len(text)-sealLength]), text)
}

// csv leaves the cells of a gap empty. stamps start with the profile's first slot.
func (p profile) csv(stamps []string) []byte {
	// A milliwatt is finer than any meter, and hides the rounding of a change of unit.
	const stepsPerKW = 1e6

	text := []byte(readingsHeader)
	for slot := range p.slots() {
		text = append(text, stamps[slot]...)
		for _, kW := range [...]float64{p.importKW[slot], p.exportKW[slot]} {
			text = append(text, ',')
			if !math.IsNaN(kW) {
				text = strconv.AppendFloat(text, math.Round(kW*stepsPerKW)/stepsPerKW, 'f', -1, 64)
			}
		}
		text = append(text, '\n')
	}
	return text
}

func (c *Community) scenario(files []string, prices Prices) []byte {
	calendar := c.Calendar
	var text strings.Builder
	// At this price, the producer and the receiver gain alike.
	sharedPrice := (prices.Import - prices.Fee + prices.Export) / 2
	fmt.Fprintf(&text, headFormat, calendar.Date(0), c.options.Zone, calendar.Days(), calendar.Step().Minutes(),
		prices.Import, prices.Export, sharedPrice, prices.Fee)
	for _, member := range c.Members {
		fmt.Fprintf(&text, "    %q: %.6g\n", member.Name, 1/float64(len(c.Members)))
	}

	text.WriteString("\n")
	for _, failure := range c.Failures {
		fmt.Fprintf(&text, "# Left out: %q\n", failure.Error())
	}
	text.WriteString("members:\n")
	for i, member := range c.Members {
		fmt.Fprintf(&text, "  - name: %q\n", member.Name)
		if member.firstDay > 0 {
			fmt.Fprintf(&text, "    joins: %s\n", calendar.Date(member.firstDay))
		}
		if member.endDay < calendar.Days() {
			fmt.Fprintf(&text, "    leaves: %s\n", calendar.Date(member.endDay))
		}
		if member.Filled.Count > 0 {
			fmt.Fprintf(&text, "    # Gaps filled (%s): %d, of %g hours in all.\n",
				c.options.Fill, member.Filled.Count, member.Filled.Total.Hours())
		}
		fmt.Fprintf(&text, meterFormat, files[i])
	}
	return []byte(text.String())
}
