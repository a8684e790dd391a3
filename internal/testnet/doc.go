// Package testnet lays a community out in folders, one for the operator and one for each member, and runs each party
// from its folder. A folder holds all that its party needs, so it can be copied to another machine. The user's guides
// are docs/testnet.md and docs/operations.md. Package doctor checks a folder.
//
// # Where to read
//
//	layout.go       making the folders, with Init and AddMembers
//	folder.go       one folder, and the names of its files
//	settings.go, applicant.go, keys.go, scenario.go, service.go
//	                one kind of file each
//	invitation.go   what a newcomer is given; join.go makes its folder
//	days.go         adding days; scenario_days.go reads each day's data, and coverage.go says how far those reach
//	funds.go        what the operator must be able to pay
//	operate.go      the operator's process, which schedules the days; clock.go says when, and operate_day.go what
//	host.go         a process that runs members; member.go starts one, host_chain.go keeps it on the chain, and
//	                health.go reports on them
//
// A member's building is simulated by package physics/site, or is a real one behind package mqtt. Another way to reach
// a building gets a package beside mqtt, its keys in [MemberSettings], and a case in openSite.
package testnet
