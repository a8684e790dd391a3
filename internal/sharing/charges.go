package sharing

import "github.com/gridmoot/gridmoot/planner"

// Agreement is how a community shares, and at what prices.
type Agreement struct {
	Rule Rule
	// PricePerKWh goes from the receiver to the producer. FeePerKWh goes from the receiver to the grid operator.
	PricePerKWh planner.Series
	FeePerKWh   planner.Series
}

// Supplier is a member's own prices for what it buys from the grid, and sells to it.
type Supplier struct {
	ImportPerKWh planner.Series
	ExportPerKWh planner.Series
}

// Prices are all that one member meets in one slot, per kWh.
type Prices struct {
	Import, Export, Shared, Fee float64
}

// Prices are those of a member with a supplier.
func (a *Agreement) Prices(supplier *Supplier, slot int) Prices {
	return Prices{
		Import: supplier.ImportPerKWh(slot),
		Export: supplier.ExportPerKWh(slot),
		Shared: a.PricePerKWh(slot),
		Fee:    a.FeePerKWh(slot),
	}
}

// Charges are the parts of a member's bill. It pays the first three, and earns the other two.
type Charges struct {
	ToSupplier     float64
	ToNeighbours   float64
	Fee            float64
	FromSupplier   float64
	FromNeighbours float64
}

// Charge prices a flow that has lasted for some hours.
func (p Prices) Charge(flow Flow, hours float64) Charges {
	return Charges{
		ToSupplier:     hours * p.Import * flow.needKW(),
		ToNeighbours:   hours * p.Shared * flow.ReceivedKW,
		Fee:            hours * p.Fee * flow.ReceivedKW,
		FromSupplier:   hours * p.Export * flow.spareKW(),
		FromNeighbours: hours * p.Shared * flow.GivenKW,
	}
}

// Add sums other charges into c.
func (c *Charges) Add(other Charges) {
	c.ToSupplier += other.ToSupplier
	c.ToNeighbours += other.ToNeighbours
	c.Fee += other.Fee
	c.FromSupplier += other.FromSupplier
	c.FromNeighbours += other.FromNeighbours
}

// Total is the bill. It is negative if the member earns more than it pays.
func (c *Charges) Total() float64 {
	return c.ToSupplier + c.ToNeighbours + c.Fee - c.FromSupplier - c.FromNeighbours
}
