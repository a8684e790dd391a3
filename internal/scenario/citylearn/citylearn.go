// Package citylearn turns a CityLearn 2022 data set into a scenario.
//
// CityLearn is an environment for learning to control buildings. One of its data sets is
// a folder: schema.json lists the buildings, and CSV files hold a row for each hour. The
// import takes loads, PV, batteries, prices and carbon. It gives a scenario, one data file
// with dated rows, and a list of what it has left out.
package citylearn

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// DataFile is the name under which the scenario refers to Import.Data.
const DataFile = "citylearn.csv"

// Import is a scenario with its data, and what it does not hold.
type Import struct {
	Scenario []byte // YAML
	Data     []byte // CSV
	Members  int
	Days     int
	LeftOut  []string
}

// thermalDemands are the columns of a building's needs for hot water, cooling and heat.
var thermalDemands = []string{"dhw_demand", "cooling_demand", "heating_demand"}

// converter collects the parts of an Import.
type converter struct {
	files *folder
	data  dataTable
	// body is the scenario from its tariff on. Its head needs the dates, which come last.
	body    strings.Builder
	leftOut []string
}

// Convert reads the data set in dir.
func Convert(dir string) (Import, error) {
	buildings, err := readBuildings(dir)
	if err != nil {
		return Import{}, err
	}
	c := &converter{files: newFolder(dir)}

	// A community has one tariff and one calendar. Both are the first building's.
	first := buildings[0]
	if err := c.addTariff(first); err != nil {
		return Import{}, err
	}
	c.body.WriteString("members:\n")
	for i, b := range buildings {
		if b.PriceFile != first.PriceFile || b.CarbonFile != first.CarbonFile {
			c.leaveOut("the prices and carbon of %q: a community has one tariff, that of %q", b.name, first.name)
		}
		if err := c.addMember(i+1, b); err != nil {
			return Import{}, err
		}
	}

	start, err := findStart(c.files, first.HourlyFile)
	if err != nil {
		return Import{}, err
	}
	return c.finish(start, len(buildings)), nil
}

func (c *converter) finish(start firstDay, members int) Import {
	hours := c.data.rows() - start.skippedHours
	days := hours / hoursPerDay
	c.leaveOut("the hours outside whole days: %d at the start and %d at the end", start.skippedHours, hours%hoursPerDay)
	c.leaveOut("the batteries' fading capacity and their power and efficiency curves; " +
		"the round-trip efficiency is split evenly")
	c.leaveOut("weather and forecasts, which no imported device uses, and the reward function; exports earn nothing")

	head := fmt.Sprintf(headFormat, start.date.Format(time.DateOnly), days)
	return Import{
		Scenario: []byte(head + c.body.String()),
		Data:     c.data.csv(start.firstRow()),
		Members:  members,
		Days:     days,
		LeftOut:  c.leftOut,
	}
}

func (c *converter) leaveOut(format string, args ...any) {
	c.leftOut = append(c.leftOut, fmt.Sprintf(format, args...))
}

// noteLeftOut lists what a building has, and its member has not.
func (c *converter) noteLeftOut(b building) {
	if b.PV.Autosize || b.Battery.Autosize {
		c.leaveOut("the automatic sizing of the PV or battery of %q", b.name)
	}
	for _, demand := range thermalDemands {
		values := c.files.optionalColumn(b.HourlyFile, demand)
		if slices.ContainsFunc(values, func(x float64) bool { return x > 0 }) {
			c.leaveOut("the %s of %q, with its devices", demand, b.name)
		}
	}
}
