package mesh

// The structs in this file are sent as RLP, so the order of their fields is part of the protocol.

// Kind is what a request asks for.
type Kind uint8

// The kinds of request, in the order in which a day uses them. Their numbers are part of the protocol.
const (
	// KindRound asks for the sum of the reports in a round of planning.
	KindRound Kind = iota + 1
	// KindBaseline asks for the signed baselines.
	KindBaseline
	// KindOffer asks for the sum of the offers of cover for a slot.
	KindOffer
	// KindDeal hands a branch its share of a slot's cover, and asks for its signature.
	KindDeal
	// KindReading asks how far the members' readings for a slot are from their baselines, in sum.
	KindReading
	// KindStatement asks for the signed meter statements.
	KindStatement
)

// IsKnown tells whether this release has the kind.
func (k Kind) IsKnown() bool {
	return k >= KindRound && k <= KindStatement
}

// Topic names one gathering.
type Topic struct {
	// Day is the date, as the number YYYYMMDD.
	Day  uint32
	Kind Kind
	// Step is the number of the round or the slot. It is 0 for baselines and statements.
	Step uint32
	// Epoch counts the day's challenges so far. It tells a round from a voided one of the same number, and is 0 for
	// all other kinds.
	Epoch uint32
}

// Request asks a member for its branch's part of a topic.
type Request struct {
	Topic
	// From is the sender's number in the registry.
	From uint32
	// Root is the number of the member at the top of the tree.
	Root uint32
	// TimeoutMillis is the time within which to answer.
	TimeoutMillis uint32
	// PathStart is the hash of the branch's answer in the round before, and Path leads from that answer to the root
	// that the chain has recorded. Both are empty if the sender has no such path.
	PathStart [32]byte
	Path      []Node
	// Payload is the content of a deal.
	Payload []byte
}

// Answer is a branch's part of a topic.
type Answer struct {
	// Node holds the branch's sum.
	Node
	// Items are what cannot be summed: signed documents, or the signature on a deal.
	Items [][]byte
}
