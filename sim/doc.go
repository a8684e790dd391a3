// Package sim simulates a community of buildings, in memory or on a chain.
//
// # From your own program
//
// [Load] or [Parse] a scenario, [Community.Add] buildings with devices of your own, and change
// its [Settings] by [Community.With]. Then call [Community.Plan], [Community.Simulate] or
// [Community.Run], or [Community.Control] with a controller of your own. The examples show each.
//
// # Inside Gridmoot
//
// This is where a scenario ends. The package turns it into buildings and terms, and
// what lies below it never sees a scenario. The functions that take one serve
// Gridmoot's own commands. Other programs cannot call them, as they cannot make one.
//
//	buildings.go     scenario → each member's building, and the world that it lives in
//	terms.go         scenario → what members plan a day with
//	contracts.go     scenario → what the contracts hold: members, deposits, a day's tariff
//	limits.go        scenario → the limits that members sign; band.go has the operator's band
//	days.go          the loop over the days, which all ways to simulate share
//	fleet.go         one strategy's copy of the buildings, in memory
//	plan.go          the days planned in memory
//	simulate.go      the days also lived and billed in memory, by each member's occupant.go
//	control.go       the days lived by an outside controller; outside*.go has what it sees and sets
//	bills.go         the contracts' bills, worked out in memory
//	roster.go        those who are members on one day
//	keys*.go         the days of members that keep their suppliers, and share by keys
//	run.go           the days planned, lived and settled, on the cluster of cluster*.go
//	others.go        the same days by the other strategies; alone.go has those that plan alone
package sim
