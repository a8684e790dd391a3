// Package consensus holds the planning protocols as state machines with no
// sockets and no clock. A Coordinator turns each round's sum of Reports into the
// next Signal, and a Member turns each Signal into its Report. Both are
// deterministic, so anyone can replay and check a day from its recorded sums.
// docs/protocol.md gives the equations.
package consensus
