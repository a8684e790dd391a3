// Package chain is the Go side of the contracts: a client for any EVM node, the signatures that the contracts check,
// and a view of the community that is rebuilt from their logs.
//
// A [Client] talks to a node. A [Community] adds the four contracts, whose methods are called by name. A [Follower]
// reads their logs into a [View], which holds the members and each [Day]. All of them serve both versions of the
// contracts, and a [Deployment] says which one a community has.
//
// # Where to read
//
//	client.go, node*.go     reaching a node; head.go leaves one that has stalled
//	query.go, block.go      asking it; logs.go keeps within a provider's limits
//	send.go, pay.go         transactions, and payments of coins
//	deliver*.go, fees.go    getting a transaction into a block
//	code.go, contract.go    compiled contracts, and calling deployed ones
//	refusal.go              the contracts' errors
//	community.go            the four contracts together; discover.go finds them on a chain
//	funds.go                deposits and balances, in coins or a token
//	clerk.go                a day's documents and bills; clerk_batch.go fits them into transactions
//	limits.go               what binds the operator
//	types.go                the contracts' structs; units.go, date.go and packed.go encode their fields
//	sign.go                 EIP-712 signatures
//	view.go, day.go         what the logs say; rounds.go replays a day's planning
//	event.go, apply*.go     how each log changes the view
//	follow*.go              keeping the view up to date; checkpoint.go keeps it over a restart
//
// # The packages below
//
//	billing     the rules of the bills, in exact fractions
//	audit       checks a chain's bills against those rules
//	operator    deploys the contracts, admits members and schedules days
//	status      sums a community up for people
//	devchain    an embedded geth node
//	chaintest   a community on that node, for tests
//
// A new event of a contract gets a name in event.go, a case in apply.go, and usually a field in [Day].
package chain
