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
//	fines.go       penalties, rewards, and the forfeit for a missing statement
//	exact.go       arithmetic on fractions
//
// # Adding a rule
//
//  1. In contracts/src, work out the rule's prices in the function rates of Billing.sol, and let the struct Terms in
//     Types.sol name the rule. Terms has only the flag perSlot for that, so a third rule needs a new version of the
//     contracts. Version 1 is released: add its successors beside it, keep its ABIs in contracts/build, and let
//     package chain choose by the registry's VERSION, so that old chains can still be followed and audited.
//  2. Here, add a file named after the rule, with one function of the type rule, and choose it in ruleOf.
//  3. Add the rule's name to the choices of the key "billing" in package internal/scenario, and put it in the day's
//     terms in sim.DayTerms.
//  4. Beside the new file, test a bill that is worked out by hand. Draw the rule in drawDay, which checks that the
//     bills add up, and in the random walk of package chain's tests, which holds the contracts against this package.
//  5. Describe it in docs/settlement.md.
package billing
