package results

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
)

const (
	flowColumns = "min_pu,max_pu,line_loading_percent,trafo_loading_percent,loss_kw,min_bus,max_bus,line,trafo"
	seatColumns = "member,bus,bus_name,distance_m"

	networkHeader     = "strategy,time," + flowColumns
	curtailmentHeader = "strategy," + seatColumns + ",available_kwh,curtailed_kwh,share"
)

// voltageDecimals are two more than the tolerance on a limit has, so a row shows on which side it lies.
const voltageDecimals = 7

// networkFiles names the files that writeNetwork writes.
func (r *Recorder) networkFiles() []string {
	if r.Community.Network == nil {
		return nil
	}
	if r.Summary.Tracking == nil {
		return []string{NetworkFile, SeatsFile, CurtailmentFile}
	}
	return []string{NetworkFile, networkPlanFile, SeatsFile, CurtailmentFile}
}

// writeNetwork adds a day to the network's files, if there is a network.
func (r *Recorder) writeNetwork(day Day) error {
	if r.Community.Network == nil {
		return nil
	}

	plan := func(o Outcome) []*physics.Trace { return o.Plan }
	lived := func(o Outcome) []*physics.Trace { return o.Lived }
	var err error
	if r.Summary.Tracking == nil {
		err = r.appendFlows(NetworkFile, day, plan)
	} else {
		err = errors.Join(r.appendFlows(NetworkFile, day, lived), r.appendFlows(networkPlanFile, day, plan))
	}
	if r.onFirstDay() {
		err = errors.Join(err, r.writeSeats())
	}
	return errors.Join(err, r.writeCurtailment())
}

// appendFlows adds a row for each strategy and slot of a day.
func (r *Recorder) appendFlows(name string, day Day, tracesOf func(Outcome) []*physics.Trace) error {
	out, err := r.openCSV(name, networkHeader)
	if err != nil {
		return err
	}

	outcomes := day.shownOutcomes(r.Summary.Subject())
	var row []byte
	for _, strategy := range shown {
		for _, flow := range r.flows.of(tracesOf(outcomes[strategy])) {
			row = fmt.Appendf(row[:0], "%s,%s,", strategy, r.timeCell(flow.slot))
			out.writeRow(flow.appendCells(row, r.Community.Network.Network))
		}
	}
	return out.close()
}

// appendCells appends the flowColumns. They are empty if the flow has not converged.
func (f slotFlow) appendCells(row []byte, n *network.Network) []byte {
	if !f.converged {
		return append(row, strings.Repeat(",", strings.Count(flowColumns, ","))...)
	}

	row = fmt.Appendf(row, "%.*f,%.*f", voltageDecimals, f.MinPU, voltageDecimals, f.MaxPU)
	for _, number := range []float64{f.LinePercent, f.TransformerPercent, f.LossKW} {
		row = append(row, ',')
		row = appendNumber(row, number)
	}
	row = fmt.Appendf(row, ",%d,%d", n.Buses[f.MinBus].Index, n.Buses[f.MaxBus].Index)
	for _, branch := range []int{f.Line, f.Transformer} {
		row = append(row, ',')
		if branch >= 0 {
			row = strconv.AppendInt(row, int64(n.Branches[branch].Index), 10)
		}
	}
	return row
}

// textCells are the seatColumns before the distance.
func (s Seat) textCells() string {
	return fmt.Sprintf("%s,%d,%s", textCell(s.Member), s.Bus.Index, textCell(s.Bus.Name))
}

func (r *Recorder) writeSeats() error {
	text := []byte(seatColumns + "\n")
	for _, seat := range r.Seats() {
		text = appendRow(text, seat.textCells(), seat.DistanceM)
	}
	return WriteFile(filepath.Join(r.dir, SeatsFile), text)
}

// writeCurtailment replaces curtailment.csv, whose figures cover the whole run so far.
func (r *Recorder) writeCurtailment() error {
	text := []byte(curtailmentHeader + "\n")
	rows, _ := r.Summary.LeadingRows()
	for _, row := range rows {
		for _, c := range r.LeadingCurtailment(row.Strategy) {
			cells := string(row.Strategy) + "," + c.textCells()
			text = appendRow(text, cells, c.DistanceM, c.AvailableKWh, c.CurtailedKWh, c.Share())
		}
	}
	return WriteFile(filepath.Join(r.dir, CurtailmentFile), text)
}
