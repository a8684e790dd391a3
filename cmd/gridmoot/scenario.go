package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// scenarioFile is the name of a new scenario, unless the user gives another.
const scenarioFile = "scenario.yaml"

func scenarioFamily() family {
	return family{
		heading:  "Describe your own community",
		commands: []*command{initCommand(), checkCommand(), seriesCommand(), schemaCommand()},
	}
}

func initCommand() *command {
	return &command{
		name:        "init",
		summary:     "Write a commented scenario to start from",
		description: "FILE is " + scenarioFile + " by default. A file that exists is never replaced.",
		arguments:   "[FILE]",
		flags:       []cli.Flag{jsonFlag()},
		examples: []example{
			{does: "Write the built-in community out, to edit it", line: "gridmoot init street.yaml"},
		},
		action: writeStarter,
	}
}

func writeStarter(c *cli.Context) error {
	path := scenarioFile
	if c.Args().Present() {
		path = c.Args().First()
	}

	if err := createFile(path, []byte(scenario.BuiltIn)); err != nil {
		return err
	}
	printf(c.App.Writer, "Wrote %s. Edit it, then: gridmoot run %s\n", path, path)
	return printJSON(c, writtenFile{File: path})
}

// createFile writes a file that must not exist yet.
func createFile(path string, text []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return input.Errorf(path, 0, "the file exists, and is left as it is")
	}
	if err != nil {
		return err
	}

	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

func seriesCommand() *command {
	return &command{
		name:    "series",
		summary: "Show how a weather, price or meter file is understood",
		description: "Prints one column as CSV, in UTC and in Gridmoot's units. " +
			"What it found out about the file goes to standard error. " +
			"The options are needed only for what the file leaves open.",
		arguments: "FILE",
		flags:     append(seriesFlags(), jsonFlag()),
		examples: []example{
			{does: "Read a meter that writes local times", line: "gridmoot series meter.csv --timezone Europe/Zurich"},
			{does: "Read a weather file's temperature", line: "gridmoot series geneva.epw --column temperature_c"},
		},
		action: showSeries,
	}
}

// seriesFlags settle what a data file leaves open.
func seriesFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:  "column",
			Usage: "`NAME` Column to read; for weather also temperature_c, irradiance_w_m2 or wind_m_s",
		},
		&cli.StringFlag{Name: "unit", Usage: "`UNIT` The column's unit, such as W, kWh or EUR/MWh"},
		&cli.StringFlag{Name: "timezone", Usage: "`ZONE` IANA time zone of stamps that carry no offset"},
		choiceFlag("date-order", "Whether day or month comes first", "", series.Choices["date_order"]...),
		choiceFlag("decimal", "The decimal mark, if 1,234 leaves it open", "", series.Choices["decimal"]...),
		choiceFlag("stamps", "Where a time stamp lies in its interval", "", series.Choices["stamps"]...),
		choiceFlag("kind", "Whether energy is per interval or cumulative", "", series.Choices["kind"]...),
	}
}

// readSeries reads a file by seriesFlags.
func readSeries(c *cli.Context, path string, quantity series.Quantity) (*series.Series, error) {
	options := seriesOptions(c)
	options.Quantity = quantity
	return work.Abandonable(c.Context, func() (*series.Series, error) {
		sheet, err := series.Open(path)
		if err != nil {
			return nil, err
		}
		return sheet.Series(options)
	})
}

func seriesOptions(c *cli.Context) series.Options {
	return series.Options{
		Column:    c.String("column"),
		Unit:      c.String("unit"),
		Timezone:  c.String("timezone"),
		DateOrder: c.String("date-order"),
		Decimal:   c.String("decimal"),
		Stamps:    c.String("stamps"),
		Kind:      c.String("kind"),
	}
}

func showSeries(c *cli.Context) error {
	s, err := readSeries(c, c.Args().First(), series.Any)
	if err != nil {
		return err
	}

	if len(s.Conflicts) > 0 {
		first := s.Conflicts[0]
		return input.Errorf(s.Path, first.Line, "%s has two different values, here and on line %d (%s in all). "+
			"A scenario can use the file on other days, or with fill",
			inUTC(first.Start), first.With.Line, plural(len(s.Conflicts), "conflict"))
	}

	if err := printSeriesValues(c.App.Writer, s); err != nil {
		return err
	}
	printWarnings(c.App.ErrWriter, s.Warnings)
	printSeriesFacts(c.App.ErrWriter, s)
	if !wantsJSON(c) {
		return nil
	}
	return printJSON(c, seriesResultOf(s))
}

func spellSeriesValue(value float64) string {
	// Twelve digits hide the rounding errors of converting units.
	const digits = 12
	return strconv.FormatFloat(value+0, 'g', digits, 64) // Adding 0 turns −0 into 0.
}

func printSeriesValues(w io.Writer, s *series.Series) error {
	out := bufio.NewWriter(w)
	printf(out, "start,value\n")
	for _, interval := range s.Intervals {
		printf(out, "%s,%s\n", inUTC(interval.Start), spellSeriesValue(interval.Value))
	}
	return out.Flush()
}

func printSeriesFacts(out io.Writer, s *series.Series) {
	var lengths []time.Duration
	for _, interval := range s.Intervals {
		lengths = append(lengths, interval.End.Sub(interval.Start))
	}
	step := slices.Min(lengths).String()
	if slices.Max(lengths) != slices.Min(lengths) {
		step += " to " + slices.Max(lengths).String()
	}

	start := s.Intervals[0].Start
	end := s.Intervals[len(s.Intervals)-1].End
	gaps := s.Gaps()

	printf(out, "layout: %s\n", s.Layout)
	printf(out, "column: %q\n", s.Column)
	printf(out, "unit:   %s, printed as %s\n", s.Unit, s.Quantity)
	printf(out, "zone:   %s\n", s.Zone)
	printf(out, "step:   %s\n", step)
	printf(out, "span:   %s to %s, %s\n", inUTC(start), inUTC(end), plural(len(s.Intervals), "value"))
	printf(out, "gaps:   %d\n", len(gaps))
	for _, gap := range listed(gaps) {
		printf(out, "        %s to %s, before line %d\n", inUTC(gap.Start), inUTC(gap.End), gap.Line)
	}
}

func inUTC(t time.Time) string {
	return t.UTC().Format(time.RFC3339)
}

func schemaCommand() *command {
	return &command{
		name:    "schema",
		summary: "Print the JSON Schema of scenarios, for editors",
		flags:   []cli.Flag{jsonFlag()},
		examples: []example{
			{
				does: "Save it, so that an editor can complete and check keys",
				line: "gridmoot schema > scenario.schema.json",
			},
		},
		action: printSchema,
	}
}

func printSchema(c *cli.Context) error {
	schema, err := scenario.Schema()
	if err != nil {
		return err
	}
	printf(c.App.Writer, "%s", schema)
	return printOwnJSON(c, json.RawMessage(schema))
}
