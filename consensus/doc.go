// Package consensus is how a community agrees on a day's plan. Its protocols are
// state machines with no sockets and no clock: package agent drives them over
// libp2p and a chain, and [PlanInMemory] drives them in one process.
//
// # The problem
//
// Member i chooses its net power eᵢ in each slot, from the plans that its building
// can carry out. Together the members minimise
//
//	Σᵢ fᵢ(eᵢ) + g(y),   y = Σᵢ eᵢ
//
// where fᵢ holds a member's own costs and the local fee on its exports, and g is
// what the community's total costs at the grid. Only a member knows its fᵢ. The
// [Terms] define g, and everybody knows them.
//
// # A round
//
// A [Coordinator] opens each round with a [Signal]. Each [Member] answers it with
// a [Report], and the sum of the reports closes the round. So members meet only
// through a price and a sum. The coordinator is deterministic to the bit, which
// lets every member run its own copy and check what the others have recorded.
//
// # Where to read
//
//	terms.go, limits.go   what everybody knows before the first round
//	cost.go               g, the one cost function
//	peak.go               its charge on the highest import
//	coordinator.go        what both protocols share
//	rounds.go, price.go   the default protocol: its stages, and its prices (ADMM)
//	turns.go              the other protocol: best responses, one member at a time
//	agenda.go             the rounds that version 2 puts around either
//	refine.go, cycle.go   the turns that refine a plan, at the cost of strict.go
//	sides.go              the choice between import and export, where export is the dearer
//	network*.go           a low-voltage network's limits: their prices, surveys and fences
//	member*.go            a building's side of each protocol
//	rival.go              what a member can do with no messages, for comparison
//	bound.go              the certified distance to the optimum
//	testdata/*.txt        transcripts of whole days, round by round
//
// Power is positive when it is consumed. Reports hold whole watts, so that their
// sum does not depend on the order of adding.
package consensus
