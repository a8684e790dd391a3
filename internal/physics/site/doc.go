// Package site gives an agent its building, through the interface agent.Site.
//
// [Model] is the part that every site shares: what the member believes about its building. [Simulated] adds a building
// whose physics are simulated. A real building is in package testnet/mqtt. Another kind of site embeds Model, and
// keeps its states across restarts in [StoredStates].
package site
