package results

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Inert keeps a spreadsheet from taking a user's text for a formula.
func Inert(text string) string {
	if start := strings.TrimLeft(text, " '"); start != "" && strings.ContainsAny(start[:1], "=+-@") {
		return "'" + text
	}
	return text
}

func cell(text string) string {
	if text = Inert(text); strings.ContainsAny(text, "\",; ") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Money spells millionths exactly.
func Money(micro int64) string {
	sign := ""
	if micro < 0 {
		sign, micro = "-", -micro
	}
	return fmt.Sprintf("%s%d.%06d", sign, micro/1e6, micro%1e6)
}

// appendFixed spells a number to 5 decimals, much faster than strconv does.
func appendFixed(text []byte, x float64) []byte {
	const unit = 100_000
	scaled := int64(math.Round(x * unit))
	if scaled < 0 {
		text, scaled = append(text, '-'), -scaled
	}
	text = strconv.AppendInt(text, scaled/unit, 10)
	if rest := scaled % unit; rest > 0 {
		text = append(text, '.')
		for digit := int64(unit / 10); rest > 0; rest, digit = rest%digit, digit/10 {
			text = append(text, byte('0'+rest/digit))
		}
	}
	return text
}

func (r *Recorder) appendRows(name, header string, rows func(write func(row []byte))) error {
	file, err := os.OpenFile(filepath.Join(r.dir, name), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	write := func(row []byte) { _, _ = out.Write(append(row, '\n')) } // Flush reports errors
	if r.Summary.Days == 1 {
		write([]byte(header))
	}
	rows(write)
	return errors.Join(out.Flush(), file.Close())
}

func (r *Recorder) appendTraces(name string, traces []*physics.Trace) error {
	s := r.Community
	labels := make([][]string, len(traces))
	for m, member := range s.Members {
		for _, d := range member.Devices {
			labels[m] = append(labels[m], ","+cell(member.Name)+","+cell(d.Name())+",")
		}
	}
	return r.appendRows(name, "time,member,device,power_kw,state", func(write func([]byte)) {
		row := make([]byte, 0, 1024)
		for slot := range traces[0].PowerKW[0] {
			stamp := s.Calendar.Time(traces[0].First + slot).Format(time.RFC3339)
			for m, trace := range traces {
				for d, label := range labels[m] {
					if !device.Physical(s.Members[m].Devices[d]) {
						continue
					}
					row = append(appendFixed(append(append(row[:0], stamp...), label...), trace.PowerKW[d][slot]), ',')
					if level := trace.Level[d][slot]; !math.IsNaN(level) {
						row = appendFixed(row, level)
					}
					write(row)
				}
			}
		}
	})
}

// detail is one column of a Detailed device's day.
type detail struct {
	label           string
	planned, actual []float64
}

func (r *Recorder) details(day Day) (all []detail) {
	for m, member := range r.Community.Members {
		for i, d := range member.Devices {
			detailed, ok := d.(planner.Detailed)
			if !ok {
				continue
			}
			for place, name := range detailed.Details() {
				one := detail{label: "," + cell(member.Name) + "," + cell(d.Name()) + "," + cell(name) + ",", planned: day.Plan[m].Detail(i, place, name)}
				if day.Lived != nil {
					one.actual = day.Lived.Actual[m].Detail(i, place, name)
				}
				all = append(all, one)
			}
		}
	}
	return all
}

func (r *Recorder) appendDetails(day Day) error {
	details := r.details(day)
	if r.HasDetails = details != nil; !r.HasDetails {
		return nil
	}
	return r.appendRows("details.csv", "time,member,device,quantity,planned,actual", func(write func([]byte)) {
		for slot := range details[0].planned {
			stamp := r.Community.Calendar.Time(day.Plan[0].First + slot).Format(time.RFC3339)
			for _, d := range details {
				row := append(appendFixed([]byte(stamp+d.label), d.planned[slot]), ',')
				if d.actual != nil {
					row = appendFixed(row, d.actual[slot])
				}
				write(row)
			}
		}
	})
}

// BillsHeader is the first row of bills.csv.
const BillsHeader = "day,member,energy,penalty,reward,total"

func (r *Recorder) appendBills(d Day) error {
	return r.appendRows("bills.csv", BillsHeader, func(write func([]byte)) {
		for m, b := range d.Lived.Bills {
			write([]byte(strings.Join([]string{
				r.Community.Calendar.Date(d.Index), cell(r.Community.Members[m].Name),
				Money(b.Energy), Money(b.Penalty), Money(b.Reward), Money(b.Energy + b.Penalty - b.Reward),
			}, ",")))
		}
	})
}
