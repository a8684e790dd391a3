// Package billing states the rules of the bills in Go. The contracts do the real billing, in whole numbers. This
// package is their twin in exact fractions and shares no arithmetic with them, so that package audit can hold the one
// against the other. docs/settlement.md gives the equations.
//
// A member's bill for a day is its energy, plus its penalty, less its reward. A billing rule decides only the energy:
// it sets the prices at which members buy and sell in each slot. The fines are the same under every rule.
//
//	ledger.go      a day's totals, what the grid is owed, and a member's bill
//	rule.go        what a rule is, and which one a day uses
//	daily.go       the rule "daily": one pair of prices for the whole day
//	per_slot.go    the rule "per_slot": a pair of prices for each slot
//	market.go      the rule "market": the baseline at the agreed price, and the deviation at a real-time one
//	peak.go        the peak charge
//	fines.go       penalties, rewards, and version 1's forfeit for a missing statement
//	hold.go        what is held back for slots that were not measured
//	exact.go       arithmetic on fractions
//
// # Adding a rule
//
//  1. In contracts/src/v2, add the rule to the enum Rule, and work out its rates in Rates.sol. Once a version of the
//     contracts is released, add its successor beside it, keep its ABIs in contracts/build, and list it in code.go of
//     package chain, so that old chains can still be followed and audited.
//  2. Here, add a file named after the rule, with one function of the type rule, and choose it in ruleOf.
//  3. Add the rule's name to the choices of the key "billing" in package internal/scenario, and put it in the day's
//     terms in sim.DayTerms.
//  4. Beside the new file, test a bill that is worked out by hand. Draw the rule in drawDay, which checks that the
//     bills add up, and in the random walk of package chain's tests, which holds the contracts against this package.
//  5. Describe it in docs/settlement.md.
package billing
