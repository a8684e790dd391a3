package consensus

import "fmt"

// Protocol is a way to agree on a plan.
type Protocol uint8

// The protocols. Their numbers are recorded on the chain.
const (
	// Rounds has all members answer a common price at once.
	Rounds Protocol = 1
	// Turns has one member at a time answer the others' total.
	Turns Protocol = 2
)

// String is the name that users give the protocol. It is empty for an unknown one.
func (p Protocol) String() string {
	switch p {
	case Rounds:
		return "rounds"
	case Turns:
		return "turns"
	}
	return ""
}

// ParseProtocol finds a protocol by the name that users give it.
func ParseProtocol(name string) (Protocol, error) {
	for _, protocol := range []Protocol{Rounds, Turns} {
		if protocol.String() == name {
			return protocol, nil
		}
	}
	return 0, fmt.Errorf("the protocol must be rounds or turns, not %q", name)
}

// roundsPerPass is the most rounds that one pass of the protocol takes.
func (p Protocol) roundsPerPass(members int) int {
	if p == Turns {
		return roundsAroundTurns + maxTurnsPerMember*members
	}
	return maxRounds
}
