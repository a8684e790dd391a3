package results

import (
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/sharing"
)

const sharingHeader = "member,received_kwh,given_kwh,import_kwh,export_kwh," +
	"paid_to_supplier,paid_to_members,fee,earned_from_supplier,earned_from_members"

// hoursOfDay is the number of hours on the local clock.
const hoursOfDay = 24

// Energy is what passed a member's meter, and the parts of it that came from other members and went to them.
type Energy struct {
	ImportKWh   float64
	ExportKWh   float64
	ReceivedKWh float64
	GivenKWh    float64
}

func (e *Energy) addFlow(flow sharing.Flow, hours float64) {
	e.ImportKWh += hours * flow.ImportKW
	e.ExportKWh += hours * flow.ExportKW
	e.ReceivedKWh += hours * flow.ReceivedKW
	e.GivenKWh += hours * flow.GivenKW
}

func (e *Energy) add(other Energy) {
	e.ImportKWh += other.ImportKWh
	e.ExportKWh += other.ExportKWh
	e.ReceivedKWh += other.ReceivedKWh
	e.GivenKWh += other.GivenKWh
}

// exchange is one member's part in a day's sharing.
type exchange struct {
	Energy
	// byHour splits Energy by the hour on the local clock.
	byHour [hoursOfDay]Energy
	// charges are 0 unless the community is billed by keys.
	charges sharing.Charges
}

// shareDay shares each slot's exports out among the members. Behind one connection that happens by itself, pro rata.
func (c *Community) shareDay(day meteredDay) []exchange {
	pool := c.newPool(day.traces)
	exchanges := make([]exchange, len(day.traces))
	hours := c.slotHours()
	for i := range day.flows {
		for member, readings := range day.members {
			pool.Flows[member] = readings.flow(i)
		}
		pool.Share()

		slot := day.first() + i
		hour := c.Calendar.Time(slot).Hour()
		for member, flow := range pool.Flows {
			own := &exchanges[member]
			own.byHour[hour].addFlow(flow, hours)
			if c.Sharing != nil {
				own.charges.Add(c.Sharing.Prices(c.Suppliers[member], slot).Charge(flow, hours))
			}
		}
	}

	for member := range exchanges {
		own := &exchanges[member]
		for _, energy := range own.byHour {
			own.add(energy)
		}
	}
	return exchanges
}

// newPool leaves out the keys of those who are not members on the day.
func (c *Community) newPool(traces []*physics.Trace) *sharing.Pool {
	keys := make([]float64, len(traces))
	if c.Sharing == nil {
		return sharing.NewPool(sharing.ProRata, keys)
	}

	for member, trace := range traces {
		if !trace.Absent {
			keys[member] = c.Keys[member]
		}
	}
	return sharing.NewPool(c.Sharing.Rule, keys)
}

// addSharingByKeys counts the members' own bills, which take the place of one for the community.
func (t *Tally) addSharingByKeys(c *Community, day meteredDay) {
	for _, own := range c.shareDay(day) {
		t.Cost += own.charges.Total()
		t.unsharedKWh -= own.ReceivedKWh
	}
	for _, members := range day.flows {
		t.unsharedKWh += c.slotHours() * min(members.ImportKW, members.ExportKW)
	}
}

// billByKeys gives a day's bills for a community whose members keep their suppliers. What is rounded off one day is
// added to the next, so that a member with nothing to gain pays exactly what it would alone.
func (r *Recorder) billByKeys(day meteredDay, exchanges []exchange) []DayBill {
	if r.roundedOff == nil {
		r.roundedOff = make([]float64, len(exchanges))
	}

	bills := make([]DayBill, len(exchanges))
	for member, own := range exchanges {
		if day.traces[member].Absent {
			continue
		}
		due := own.charges.Total() + r.Community.fixedShare(day) + r.roundedOff[member]
		bills[member].Energy = toMicros(due)
		r.roundedOff[member] = due - float64(bills[member].Energy)/microsPerUnit
	}
	return bills
}

// SharedKWh is the energy that members have received from each other.
func (r *Recorder) SharedKWh() float64 {
	sharedKWh := 0.0
	for _, statement := range r.Statements {
		sharedKWh += statement.Total().ReceivedKWh
	}
	return sharedKWh
}

// writeSharing replaces sharing.csv, whose figures cover the whole run so far.
func (r *Recorder) writeSharing() error {
	if r.Community.Sharing == nil {
		return nil
	}

	text := []byte(sharingHeader + "\n")
	for _, statement := range r.Statements {
		total := statement.Total()
		text = appendRow(text, textCell(statement.Member),
			total.ReceivedKWh, total.GivenKWh, total.ImportKWh, total.ExportKWh,
			total.Charges.ToSupplier, total.Charges.ToNeighbours, total.Charges.Fee,
			total.Charges.FromSupplier, total.Charges.FromNeighbours)
	}
	return WriteFile(filepath.Join(r.dir, SharingFile), text)
}
