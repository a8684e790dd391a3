// Package agent runs one member of a community. The member follows the chain, plans each day with its peers, controls
// its building through the day, and has the day billed. A simulated member and a real one run the same code, and differ
// only in their [Site] and their clock.
//
// Start with [Config], [New] and [Agent.Run]. To connect another kind of building, implement [Site]. An agent needs
// Gridmoot's internal client of the chain, so other programs run agents through package sim or the command "gridmoot
// agent". The rest of this comment is a guide to the code. The reasons for the protocol are in docs/protocol.md and
// docs/settlement.md.
//
// # Terms
//
//   - The roster is the members that take part in a day. A member's number is its ID in the registry, and its place is
//     its index in the roster.
//   - A slot is the day's unit of time, such as a quarter of an hour. A round is one exchange of a price and a total.
//   - The lead is the member that sends the day's transactions. During the rounds it is also called the collector.
//   - The patience is the time that the day's terms allow for one step, such as a round. After it, another member may
//     act in the lead's place. Most time-outs here are shares or multiples of it.
//   - A baseline is the power that a member promises for each slot, and a statement is what its meter measured.
//   - Cover is baseline that two members move between them, with a note that both sign. Only version 1 of the
//     contracts has it.
//   - A member's flexibility is the range of its building's power, averaged over the slots.
//   - A gathering sums one value from each member, up a tree of libp2p connections.
//   - A variable called public is a day as the chain shows it. What only the member knows is in its journal.
//
// # A member's day
//
// The operator schedules a day on the chain. The agent sees it (agent.go) and starts the work on it (day.go). The files
// duty*.go hold what the lead does for all. The other files named here hold what every member does for itself.
//
//  1. The lead opens the day, which fixes the roster (duty_plan.go).
//  2. Each member predicts the state of its building at midnight (plan.go).
//  3. In each round, each member plans at the round's price (plan_rounds.go). The lead gathers the total, and records
//     it with the next price (duty_plan.go). Each member checks both (gather_proof.go), and challenges a lead that has
//     cheated (plan_challenge.go).
//  4. Each member signs its baseline and the agreed prices (plan_baseline.go), and the lead commits them all
//     (duty_plan.go). That seals the day's plan.
//  5. Each member lives the day slot by slot (live.go). At the start of a slot, it has package tracking find its
//     set-points (track.go), which end with the slot (live_orders.go). With [TrackCommunity], the members then hear
//     the sum of their errors (cover*.go).
//  6. At the end of a slot, each member stores its reading (live.go), and the lead reports the community's total
//     (duty_live.go).
//  7. After the last slot, each member signs its statement (settle.go). The lead files them all and has the members
//     billed (duty_settle.go), which settles the day.
//
// A member never sends its results to the lead. It posts them on its board (gather_board.go), and its parent in the
// tree comes to ask for them (gather.go, gather_ask.go, gather_serve.go). Signed documents go to the chain in batches,
// through a chain.Clerk.
//
// # Faults
//
// If the lead is late, the next member in the roster does its duty (duty.go). If a member is silent, its parent asks
// its children directly (gather_ask.go), and counts it at its fallback (gather_standin.go). A member that was left out
// submits its own documents (submit_own.go). If a day was billed without its statement, it has the bill corrected, so
// the work on a day lasts until that is final.
//
// The process can be killed at any point. Each step acts only on what the chain shows and on what the journal holds
// (store_journal.go, kept on disk by store.go), so after a restart it finds its place again.
//
// # Goroutines
//
// Agent.Run has one goroutine that watches the chain for new days, and one that looks after relays. Days overlap, as
// tomorrow is planned while today is lived. Each day has a goroutine that waits for its end (day.run), and five below:
//
//   - day.plan does the member's part of steps 2 to 4.
//   - day.live does the member's part of steps 5 to 7. It runs each slot's solver in a further goroutine, which it
//     abandons if that is late.
//   - day.doDuties does the lead's part of all steps, when that falls to this member.
//   - day.submitOwnBaseline and day.submitOwnStatement stand by in case the member is left out.
//
// Besides, libp2p runs Agent.serve in a goroutine for each request, and a gathering or a deal has one for each child.
//
// # Locks
//
//   - Agent.daysMutex guards the map of days.
//   - day.mutex guards a day's journal, its link to the day before, and the state that gatherings and cover share.
//   - board.mutex guards what is posted.
//   - gathering.foundMutex guards the answers that have come so far.
//
// None of these is taken while another is held, and none is held while waiting for a peer or the chain. A write to the
// journal holds day.mutex while the Store writes and calls [Site.Snapshot]. A view of the chain never changes, so it
// needs no lock.
package agent
