// Package meters turns a folder of meter exports into a scenario.
//
// [Read] makes a [Community] of the files, and [Community.Write] stores it. The scenario gets a copy of each meter's
// readings in one plain layout, so it does not depend on the options that were needed to read the exports.
//
//	folder.go    which files there are, and what their members are called
//	profile.go   one meter's readings on a grid of slots
//	span.go      the days that are imported
//	gaps.go      slots with no value, and how they are filled
//	doubts.go    readings that look wrong
//	write.go     the scenario and its data files
package meters

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
)

// Options say how to read a folder.
type Options struct {
	// Zone is the community's, and that of stamps which name none.
	Zone *time.Location
	// Series and Columns settle what the files leave open.
	Series  series.Options
	Columns series.MeterColumns
	// Only, unless it is empty, is a pattern that the files' names must match.
	Only string
	// MemberPerColumn takes each column as one member's meter. Columns of one name in several files are joined.
	MemberPerColumn bool
	// Step is the scenario's. If it is 0, the files decide.
	Step time.Duration
	// AllDays imports every day that any meter covers, and lets members join and leave.
	AllDays bool
	// Fill, unless it is empty, says how gaps of up to MaxGap are filled. It is one of series.Choices["fill"].
	Fill   string
	MaxGap time.Duration
}

// Community is what a folder holds.
type Community struct {
	Members []*Member
	// Failures are the errors of the files that could not be read.
	Failures []error
	// Skipped names what is no data file.
	Skipped []string
	// Calendar is nil if there is no day to import. NoDays then says why.
	Calendar *planner.Calendar
	NoDays   error

	folder  string
	options Options
}

// Member is one meter.
type Member struct {
	Name string
	// From and Until are the time that its files cover, and FileStep is the usual length of their intervals.
	From, Until time.Time
	FileStep    time.Duration

	// The rest describes the days that are imported, or all of its days if none are.
	ImportKWh, ExportKWh float64
	// PeakKW is the highest import.
	PeakKW float64
	// Open are the gaps that are left, and Filled those that were filled.
	Open, Filled Gaps
	Doubts       []string

	profile profile
	// firstDay and endDay are the days of the calendar on which it is a member.
	firstDay, endDay int
}

// Read reads all files of a folder. A file that cannot be read is listed, and does not stop the others.
func Read(ctx context.Context, folder string, options Options) (*Community, error) {
	c := &Community{folder: folder, options: options}
	if err := c.readFolder(ctx); err != nil {
		return nil, err
	}
	c.dropMembersWithNoDay()
	if len(c.Members) == 0 {
		return c, nil
	}

	c.Calendar, c.NoDays = c.chooseDays()
	for _, member := range c.Members {
		if c.Calendar != nil {
			member.keepDays(c.Calendar)
		} else {
			member.profile = member.profile.cut(member.From, member.Until, member.profile.step)
		}
		member.handleGaps(options)
		member.addUp()
		member.doubt(options.Zone)
	}
	doubtTwins(c.Members)
	return c, nil
}

// LongestGap is the longest that is left. Unless it is 0, the scenario cannot be planned yet.
func (c *Community) LongestGap() time.Duration {
	var longest time.Duration
	for _, member := range c.Members {
		longest = max(longest, member.Open.Longest)
	}
	return longest
}

// addUp leaves the gaps out.
func (m *Member) addUp() {
	hours := m.profile.step.Hours()
	for slot := range m.profile.slots() {
		// A comparison with NaN is false.
		importKW, exportKW := m.profile.importKW[slot], m.profile.exportKW[slot]
		if importKW > 0 {
			m.ImportKWh += hours * importKW
			m.PeakKW = max(m.PeakKW, importKW)
		}
		if exportKW > 0 {
			m.ExportKWh += hours * exportKW
		}
	}
}
