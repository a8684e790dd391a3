package results

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/sharing"
)

// Statement is what one member is told about a run. It holds nothing of any other member.
type Statement struct {
	Member string
	// Months are those in which it was a member, in order.
	Months []Period
	// ByHour sums its energy by the hour on the local clock.
	ByHour [hoursOfDay]Energy
	// OwnCost is what its own devices and terms have cost it outside its bills.
	OwnCost float64

	// aloneSoFar is the sum of the months' Alone.
	aloneSoFar float64
}

// Period is a member's figures for some days.
type Period struct {
	// First and Last are local dates, as midnight in UTC.
	First, Last time.Time
	Days        int
	Energy
	// Charges are 0 unless the community is billed by keys.
	Charges sharing.Charges
	Bill    float64
	// NetFines is the part of Bill that is penalties less rewards.
	NetFines float64
	// Alone is that of MemberSaving, or 0 if the run has no savings.
	Alone float64
}

func (p *Period) add(later Period) {
	if p.Days == 0 {
		p.First = later.First
	}
	p.Last = later.Last
	p.Days += later.Days
	p.Energy.add(later.Energy)
	p.Charges.Add(later.Charges)
	p.Bill += later.Bill
	p.NetFines += later.NetFines
	p.Alone += later.Alone
}

// Total sums the months.
func (s *Statement) Total() Period {
	var total Period
	for _, month := range s.Months {
		total.add(month)
	}
	return total
}

// addDay counts the day after the last one.
func (s *Statement) addDay(day Period, byHour *[hoursOfDay]Energy) {
	if len(s.Months) == 0 || day.First.Day() == 1 {
		s.Months = append(s.Months, Period{})
	}
	s.Months[len(s.Months)-1].add(day)
	s.aloneSoFar += day.Alone
	for hour, energy := range byHour {
		s.ByHour[hour].add(energy)
	}
}

// addLateBill counts what a member is charged after it has left, when the month's peak is shared anew.
func (s *Statement) addLateBill(bill DayBill) {
	if len(s.Months) > 0 {
		s.Months[len(s.Months)-1].Bill += float64(bill.Total()) / microsPerUnit
	}
}

// addToStatements counts a day whose bills have just been added.
func (r *Recorder) addToStatements(day meteredDay, exchanges []exchange, bills []DayBill) {
	if r.Statements == nil {
		for _, member := range r.Community.Members {
			r.Statements = append(r.Statements, &Statement{Member: member.Name})
		}
	}

	members, _ := r.Members()
	calendar := r.Community.Calendar
	date, _ := time.Parse(time.DateOnly, calendar.Date(calendar.Day(day.first()))) // the calendar has written it
	for member, statement := range r.Statements {
		bill := bills[member]
		if day.traces[member].Absent {
			statement.addLateBill(bill)
			continue
		}

		statement.OwnCost = members[member].OwnCost
		own := &exchanges[member]
		figures := Period{
			First:    date,
			Last:     date,
			Days:     1,
			Energy:   own.Energy,
			Charges:  own.charges,
			Bill:     float64(bill.Total()) / microsPerUnit,
			NetFines: float64(bill.Penalty-bill.Reward) / microsPerUnit,
		}
		alone := r.bills[member].Alone
		if alone != nil {
			figures.Alone = *alone - statement.aloneSoFar
		}
		statement.addDay(figures, &own.byHour)
	}
}
