// Package tracking is what a member decides while a day is lived. It has no clock, chain or network, so an agent and
// the simulator in memory share it. docs/tracking.md explains the modes.
//
// Start with [Decide] in decide.go, which turns a [Situation] into a slot's set-points: local.go keeps a building at
// its plan, and community.go plans for the community's money. A member's [Promise] is what it is held to. Its [Offer]
// tells the others of its errors. That exchange is called cover. Under version 1 of the contracts, [CoverShareW] then
// moves baseline between those whose errors cancel.
package tracking
