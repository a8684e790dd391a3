package results

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// The files of a folder of results. Package report writes the pages, and the recorder writes the others.
const (
	// SummaryFile holds the Summary.
	SummaryFile = "summary.json"
	// BillsFile holds each member's bill for each lived day.
	BillsFile = "bills.csv"
	// SavingsFile compares each member's bills with what it would pay alone.
	SavingsFile = "savings.csv"
	// SharingFile holds what each member received and gave, in a community that is billed by keys.
	SharingFile = "sharing.csv"
	// StatementsFolder holds a page for each member.
	StatementsFolder = "statements"
	// MembersFile holds each member's figures.
	MembersFile = "members.csv"
	// NetworkFile holds the extremes of each strategy's AC flow in each slot: as lived if the days are.
	NetworkFile = "network.csv"
	// SeatsFile holds each member's bus.
	SeatsFile = "seats.csv"
	// CurtailmentFile holds what each member on a network did not generate.
	CurtailmentFile = "curtailment.csv"
	// LearningFile holds how well each heat pump that learns knew its building on each day.
	LearningFile = "learning.csv"
	// ReportFile is the page with charts.
	ReportFile = "report.html"
	// ResolvedScenario is a copy of the scenario that gives the same results again.
	ResolvedScenario = "scenario.resolved.yaml"

	devicesFile     = "devices.csv"
	actualFile      = "actual.csv"
	detailsFile     = "details.csv"
	networkPlanFile = "network_plan.csv"
	annualFile      = "annual.csv"
	dayClassesFile  = "day_classes.csv"
)

// Results hold no secrets, so everyone may read them.
const (
	fileMode   = 0o644
	folderMode = 0o755
)

// MainFiles names the files of the run that are worth pointing a user to, the report first.
func (r *Recorder) MainFiles() []string {
	if r.Summary.Controlled != nil {
		return slices.Concat([]string{ReportFile, SummaryFile}, r.controlledFiles(), r.networkFiles())
	}
	if !r.Summary.Cooperates() {
		return append([]string{ReportFile, SummaryFile}, r.networkFiles()...)
	}

	names := []string{ReportFile, SummaryFile, devicesFile, MembersFile}
	if r.hasDetails {
		names = append(names, detailsFile)
	}
	if r.Summary.Tracking != nil {
		names = append(names, actualFile, BillsFile)
	}
	if r.Learns() {
		names = append(names, LearningFile)
	}
	if r.Savings() != nil {
		names = append(names, SavingsFile)
	}
	if r.Community.Sharing != nil {
		names = append(names, SharingFile)
	}
	names = append(names, r.annualFiles()...)
	names = append(names, r.networkFiles()...)
	return append(names, StatementsFolder+"/")
}

// writeFiles brings the folder up to date with a day that has just been counted.
func (r *Recorder) writeFiles(day Day) error {
	// Earlier results are kept until there is a day to take their place.
	if r.onFirstDay() {
		if err := r.removeEarlierResults(); err != nil {
			return err
		}
		if err := WriteResolved(r.dir, r.Community.Source); err != nil {
			return err
		}
	}

	err := r.writeNetwork(day)
	if day.Plan != nil {
		err = errors.Join(err, r.appendTraces(devicesFile, day.Plan))
	}
	if day.Plan != nil || day.Lived != nil {
		err = errors.Join(err,
			r.appendDetails(day), r.writeMembers(), r.writeSavings(), r.writeSharing(), r.writeEstimates(day))
	}
	if day.Lived != nil {
		err = errors.Join(err, r.appendTraces(actualFile, day.Lived.Actual), r.appendLessons(day))
	}
	if day.Lived != nil && r.bills != nil {
		err = errors.Join(err, r.appendBills(day))
	}
	if err != nil {
		return err
	}
	return r.writeSummary()
}

func (r *Recorder) removeEarlierResults() error {
	names := []string{
		SummaryFile, devicesFile, actualFile, BillsFile, SavingsFile, MembersFile, detailsFile, ReportFile, SharingFile,
		NetworkFile, networkPlanFile, SeatsFile, CurtailmentFile, LearningFile, annualFile, dayClassesFile,
	}
	for _, name := range names {
		err := os.Remove(filepath.Join(r.dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (r *Recorder) writeSummary() error {
	text, err := json.MarshalIndent(r.Summary, "", "  ")
	if err != nil {
		return err
	}
	return WriteFile(filepath.Join(r.dir, SummaryFile), append(text, '\n'))
}

// WriteResolved stores a scenario in dir, with its seed, its dates and the absolute paths of its data files.
func WriteResolved(dir string, source Source) error {
	text, err := source.WriteCompact(absolutePath)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, folderMode); err != nil {
		return err
	}
	return WriteFile(filepath.Join(dir, ResolvedScenario), text)
}

// absolutePath returns the path as it is when the working directory cannot be found.
func absolutePath(path string) string {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	return absolute
}

// WriteFile replaces a file in one step, so that a reader never sees half of it.
func WriteFile(path string, data []byte) error {
	// The name is random because the shards of a study may write the same file at the same time.
	const randomLetters = 6
	partial := path + "." + rand.Text()[:randomLetters] + ".partial"

	if err := os.WriteFile(partial, data, fileMode); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
