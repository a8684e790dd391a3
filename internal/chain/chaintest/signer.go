package chaintest

import (
	"crypto/ecdsa"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Signer signs what members sign. A copy with another Domain makes signatures that are valid elsewhere.
type Signer struct {
	Domain chain.Deployment
	// Accounts and Meters are keys by member number. The operator has an account, under chain.OperatorNumber.
	Accounts map[uint32]*ecdsa.PrivateKey
	Meters   map[uint32]*ecdsa.PrivateKey
	// Prices are signed with each baseline.
	Prices []byte
}

// Baseline is signed by a member's account, and declares no uncertainty.
func (s Signer) Baseline(date chain.Date, member uint32, watts []int64) chain.Baseline {
	baseline := chain.Baseline{
		Member: member,
		Watts:  chain.Pack(watts),
		Spread: chain.Pack(make([]int64, len(watts))),
		Prices: s.Prices,
	}
	baseline.Signature = testkit.Must(s.Domain.BaselineDigest(date, baseline).Sign(s.Accounts[member]))
	return baseline
}

// Statement is signed by a member's meter.
func (s Signer) Statement(date chain.Date, member uint32, watts []int64, notes ...chain.Note) chain.Statement {
	statement := chain.Statement{Member: member, Watts: chain.Pack(watts), Notes: notes}
	statement.Signature = testkit.Must(s.Domain.StatementDigest(date, statement).Sign(s.Meters[member]))
	return statement
}

// Estimate is a Statement with some slots marked as not measured.
func (s Signer) Estimate(date chain.Date, member uint32, watts []int64, marked ...int) chain.Statement {
	statement := chain.Statement{Member: member, Watts: chain.Pack(watts)}
	statement.Estimated = chain.MarkSlots(len(watts), marked)
	statement.Signature = testkit.Must(s.Domain.StatementDigest(date, statement).Sign(s.Meters[member]))
	return statement
}

// Note is signed by both members' accounts.
func (s Signer) Note(date chain.Date, giver, taker uint32, watts ...int64) chain.Note {
	note := chain.Note{Giver: giver, Taker: taker, Watts: chain.Pack(watts)}
	digest := s.Domain.NoteDigest(date, note)
	note.GiverSignature = testkit.Must(digest.Sign(s.Accounts[giver]))
	note.TakerSignature = testkit.Must(digest.Sign(s.Accounts[taker]))
	return note
}

// Missing stands in for a statement that has not come.
func Missing(member uint32, baselineW []int64) chain.Statement {
	return chain.Record{Member: member, Baseline: chain.Pack(baselineW)}.StandIn()
}
