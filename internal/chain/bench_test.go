package chain_test

import (
	"crypto/ecdsa"
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	slots       = 4
	connectionW = 20_000
)

// bench is real contracts on a real chain, with the keys of all parties.
type bench struct {
	*chain.Follower
	t      *testing.T
	keys   []*ecdsa.PrivateKey // by member number; the operator's is first
	meters []*ecdsa.PrivateKey
}

func newChain(t *testing.T) (*chain.Client, *ecdsa.PrivateKey) {
	key := testkit.Must(crypto.GenerateKey())
	node := testkit.Must(devchain.Start(devchain.Config{Faucet: chain.Address(key)}))
	t.Cleanup(func() { testkit.OK(node.Close()) })
	return chain.Attach(node.Attach()), key
}

func newBench(t *testing.T, client *chain.Client, owner *ecdsa.PrivateKey, members int, funds operator.Funds) *bench {
	b := &bench{t: t, keys: []*ecdsa.PrivateKey{owner}, meters: []*ecdsa.PrivateKey{nil}}
	var applicants []chain.Applicant
	for i := range members {
		key, meter := testkit.Must(crypto.GenerateKey()), testkit.Must(crypto.GenerateKey())
		b.keys, b.meters = append(b.keys, key), append(b.meters, meter)
		applicants = append(applicants, chain.Applicant{Account: chain.Address(key), Meter: chain.Address(meter), ConnectionW: connectionW, FallbackW: int32(100 * i)})
	}
	funds.Gas = operator.GasMoney
	b.Follower = testkit.Must(operator.Deploy(t.Context(), client, owner, funds, applicants)).Follow()
	return b
}

func plainTerms() (chain.Terms, []byte) {
	return chain.Terms{
			Slots: slots, SlotSeconds: 900, OpensAt: new(big.Int), StartsAt: new(big.Int), Patience: 1000, MaxRounds: 10,
			RewardShare: 5000, PenaltyPrice: 400_000_000,
		},
		chain.PackTariff([]float64{0.2, 0.2, 0.2, 0.2}, []float64{0.05, 0.05, 0.05, 0.05}, make([]float64, slots))
}

func (b *bench) plan(member int, method string, args ...any) error {
	return b.Planning.Send(b.t.Context(), b.keys[member], method, args...)
}

func (b *bench) account(member int, method string, args ...any) error {
	return b.Accounting.Send(b.t.Context(), b.keys[member], method, args...)
}

func (b *bench) record(member int, day, round uint32, last bool) error {
	var agreed [32]byte
	if last {
		agreed[0] = 1
	}
	return b.plan(member, "record", day, round, []byte{}, [32]byte{}, []byte{}, agreed)
}

// agree takes a day up to its baselines.
func (b *bench) agree(day uint32, terms chain.Terms, tariff []byte) {
	testkit.OK(b.plan(0, "schedule", day, terms, tariff, []byte{}))
	testkit.OK(b.plan(1, "open", day))
	testkit.OK(b.record(1, day, 0, true))
}

func (b *bench) baseline(d chain.Deployment, day uint32, member int, watts ...int64) chain.Baseline {
	baseline := chain.Baseline{Member: uint32(member), Watts: chain.Pack(watts), Spread: make([]byte, 4*len(watts))}
	baseline.Signature = testkit.Must(d.BaselineDigest(chain.Date(day), baseline).Sign(b.keys[member]))
	return baseline
}

func (b *bench) statement(d chain.Deployment, day uint32, member int, watts []int64, notes ...chain.Note) chain.Statement {
	s := chain.Statement{Member: uint32(member), Watts: chain.Pack(watts), Notes: notes}
	s.Signature = testkit.Must(d.StatementDigest(chain.Date(day), s).Sign(b.meters[member]))
	return s
}

func (b *bench) note(day uint32, giver, taker int, watts ...int64) chain.Note {
	n := chain.Note{Giver: uint32(giver), Taker: uint32(taker), Watts: chain.Pack(watts)}
	digest := b.Deployment.NoteDigest(chain.Date(day), n)
	n.GiverSignature, n.TakerSignature = testkit.Must(digest.Sign(b.keys[giver])), testkit.Must(digest.Sign(b.keys[taker]))
	return n
}

func (b *bench) day(day uint32) *chain.Day {
	testkit.OK(b.Sync(b.t.Context()))
	return b.View().Days[chain.Date(day)]
}

func (b *bench) billAll(day uint32) *chain.Day {
	var records []chain.Record
	for _, e := range b.day(day).Entries {
		records = append(records, e.Record)
	}
	testkit.OK(b.account(1, "bill", day, b.day(day).Tariff, records))
	return b.day(day)
}

// wait moves the chain's clock on by at least so many seconds.
func (b *bench) wait(seconds int) {
	for range seconds {
		testkit.OK(b.Pay(b.t.Context(), b.keys[0], chain.Address(b.keys[0]), new(big.Int)))
	}
}

func flat(watts int64) []int64 { return slices.Repeat([]int64{watts}, slots) }

func refused(t *testing.T, want chain.Refusal, err error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %s", err, string(want))
	}
}
