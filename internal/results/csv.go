package results

import (
	"bufio"
	"errors"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// BillsHeader is the first row of bills.csv.
const BillsHeader = "day,member,energy,penalty,reward,total,estimated,held,waived"

const (
	tracesHeader  = "time,member,device,power_kw,state"
	detailsHeader = "time,member,device,quantity,planned,actual"
	membersHeader = "member,case,cost,own_cost,peak_kw,import_kwh,export_kwh,generated_kwh," +
		"self_consumption,discomfort_kh,peak_charge"
)

// csvBufferBytes gathers many short rows into each write.
const csvBufferBytes = 64 << 10

// csvFile is a CSV file that grows by a day at a time.
type csvFile struct {
	file   *os.File
	buffer *bufio.Writer
}

// openCSV opens one of the recorder's files at its end. On the first day it writes the header.
func (r *Recorder) openCSV(name, header string) (*csvFile, error) {
	file, err := os.OpenFile(filepath.Join(r.dir, name), os.O_APPEND|os.O_CREATE|os.O_WRONLY, fileMode)
	if err != nil {
		return nil, err
	}

	out := &csvFile{file: file, buffer: bufio.NewWriterSize(file, csvBufferBytes)}
	if r.onFirstDay() {
		out.writeRow([]byte(header))
	}
	return out, nil
}

// writeRow needs no check: the buffer remembers an error, and close returns it.
func (f *csvFile) writeRow(row []byte) {
	_, _ = f.buffer.Write(row)
	_ = f.buffer.WriteByte('\n')
}

func (f *csvFile) close() error {
	return errors.Join(f.buffer.Flush(), f.file.Close())
}

// timeCell is the start of a slot of the run.
func (r *Recorder) timeCell(slot int) string {
	return r.Community.Calendar.Time(slot).Format(time.RFC3339)
}

// deviceDay is one device's part of a day's traces.
type deviceDay struct {
	label   string
	powerKW []float64
	level   []float64 // NaN where the device has none
}

// deviceDays leaves out terms and controllers, which are listed among a member's devices but have no power.
func (r *Recorder) deviceDays(traces []*physics.Trace) []deviceDay {
	var days []deviceDay
	for m, member := range r.Community.Members {
		for i, d := range member.Devices {
			if !device.IsPhysical(d) {
				continue
			}
			days = append(days, deviceDay{
				label:   labelCells(member.Name, d.Name()),
				powerKW: traces[m].PowerKW[i],
				level:   traces[m].Level[i],
			})
		}
	}
	return days
}

// appendTraces adds a day to devices.csv or actual.csv, with a row for each slot and device.
func (r *Recorder) appendTraces(name string, traces []*physics.Trace) error {
	out, err := r.openCSV(name, tracesHeader)
	if err != nil {
		return err
	}

	devices := r.deviceDays(traces)
	var row []byte
	for i := range slotsOf(traces) {
		start := r.timeCell(traces[0].First + i)
		for _, d := range devices {
			row = append(row[:0], start...)
			row = append(row, d.label...)
			row = appendNumber(row, d.powerKW[i])
			row = append(row, ',')
			if !math.IsNaN(d.level[i]) {
				row = appendNumber(row, d.level[i])
			}
			out.writeRow(row)
		}
	}
	return out.close()
}

// detailDay is one further quantity that a planner.Detailed device reports, over a day.
type detailDay struct {
	label   string
	planned []float64 // nil if the day had no plan
	actual  []float64 // nil if the day was not lived
}

func (r *Recorder) detailDays(day Day) []detailDay {
	var details []detailDay
	for m, member := range r.Community.Members {
		for i, d := range member.Devices {
			detailed, ok := d.(planner.Detailed)
			if !ok {
				continue
			}
			for place, quantity := range detailed.Details() {
				detail := detailDay{label: labelCells(member.Name, d.Name(), quantity)}
				if day.Plan != nil {
					detail.planned = day.Plan[m].Detail(i, place, quantity)
				}
				if day.Lived != nil {
					detail.actual = day.Lived.Actual[m].Detail(i, place, quantity)
				}
				details = append(details, detail)
			}
		}
	}
	return details
}

// appendDetails adds a day to details.csv, if any device has details.
func (r *Recorder) appendDetails(day Day) error {
	details := r.detailDays(day)
	r.hasDetails = len(details) > 0
	if !r.hasDetails {
		return nil
	}

	out, err := r.openCSV(detailsFile, detailsHeader)
	if err != nil {
		return err
	}

	var row []byte
	first := r.Community.Calendar.DayStart(day.Index)
	for i := range r.Community.Calendar.DayStart(day.Index+1) - first {
		start := r.timeCell(first + i)
		for _, detail := range details {
			row = append(row[:0], start...)
			row = append(row, detail.label...)
			if detail.planned != nil {
				row = appendNumber(row, detail.planned[i])
			}
			row = append(row, ',')
			if detail.actual != nil {
				row = appendNumber(row, detail.actual[i])
			}
			out.writeRow(row)
		}
	}
	return out.close()
}

// appendBills adds a lived day to bills.csv.
func (r *Recorder) appendBills(day Day) error {
	out, err := r.openCSV(BillsFile, BillsHeader)
	if err != nil {
		return err
	}

	for m, bill := range r.latestBills {
		// A month's peak can be shared anew after a member has left.
		if day.Lived.Actual[m].Absent && bill == (DayBill{}) {
			continue
		}
		out.writeRow([]byte(BillRow(r.Community.Calendar.Date(day.Index), r.Community.Members[m].Name, bill)))
	}
	return out.close()
}

// writeMembers replaces members.csv, whose figures cover the whole run so far.
func (r *Recorder) writeMembers() error {
	text := []byte(membersHeader + "\n")
	for m, member := range r.Community.Members {
		if r.Plan.Members != nil {
			text = appendMemberRow(text, member.Name, casePlanned, r.Plan.Members[m])
		}
		if r.Actual.Members != nil {
			text = appendMemberRow(text, member.Name, caseLived, r.Actual.Members[m])
		}
	}
	return WriteFile(filepath.Join(r.dir, MembersFile), text)
}

func appendMemberRow(text []byte, name, livedOrPlanned string, f MemberFigures) []byte {
	return appendRow(text, textCell(name)+","+livedOrPlanned,
		f.Cost(),
		f.OwnCost,
		f.PeakKW,
		f.ImportKWh,
		f.ExportKWh,
		f.GeneratedKWh,
		f.SelfConsumption,
		f.DiscomfortKH,
		f.PeakCharge,
	)
}

// appendRow appends a line with some cells of text, and then numbers.
func appendRow(text []byte, textCells string, numbers ...float64) []byte {
	text = append(text, textCells...)
	for _, number := range numbers {
		text = append(text, ',')
		text = appendNumber(text, number)
	}
	return append(text, '\n')
}
