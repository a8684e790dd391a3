// Package sim simulates a community of buildings, in memory or on a chain.
//
// # From your own program
//
// [Load] or [Parse] a scenario, [Community.Add] buildings with devices of your own, and
// call [Community.Plan] or [Community.Run]. The example shows it.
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
//	days.go          the loop over the days, which both ways to simulate share
//	plan.go          the days planned in memory
//	run.go           the days planned, lived and settled, on the cluster of cluster.go
//	comparisons.go   the same days without the community
package sim
