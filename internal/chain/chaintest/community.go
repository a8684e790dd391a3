package chaintest

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"math/big"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Operator is the operator's number, as the caller of a method.
const Operator = chain.OperatorNumber

// ConnectionW is every member's connection.
const ConnectionW = 20_000

// fallbackStepW gives member 1 a fallback of 0 W, member 2 one of 100 W, and so on.
const fallbackStepW = 100

// Community is deployed contracts, with the keys of all parties. Its members are named house1, house2 and so on.
// A method's caller is the number of the party that sends the transaction.
type Community struct {
	*chain.Follower
	Signer
	ctx   context.Context
	rules Rules
}

// Deploy makes a community under WideRules.
func (n *Node) Deploy(t testing.TB, members int, funds operator.Funds) *Community {
	return n.DeployUnder(t, WideRules(), members, funds)
}

// DeployVersion1 makes a community on the contracts of version 1.
func (n *Node) DeployVersion1(t testing.TB, members int, funds operator.Funds) *Community {
	return n.DeployUnder(t, Rules{}, members, funds)
}

// DeployUnder makes a community with the node's faucet as its operator. Members always get coins for gas.
func (n *Node) DeployUnder(t testing.TB, rules Rules, members int, funds operator.Funds) *Community {
	c := &Community{ctx: t.Context(), rules: rules}
	c.Accounts = map[uint32]*ecdsa.PrivateKey{Operator: n.Faucet}
	c.Meters = map[uint32]*ecdsa.PrivateKey{}

	var applicants []chain.Applicant
	for range members {
		applicants = append(applicants, c.NewApplicant())
	}
	funds.Gas = operator.GasMoney
	deployed := testkit.Must(operator.Deploy(c.ctx, n.Client, n.Faucet, rules.Charter, funds, applicants))

	c.Follower = deployed.Follow()
	c.Domain = deployed.Deployment
	return c
}

// NewApplicant makes the keys of the member with the next number. It consents to the community's first limits.
func (c *Community) NewApplicant() chain.Applicant {
	number := uint32(len(c.Meters) + 1)
	c.Accounts[number] = NewKey()
	c.Meters[number] = NewKey()
	applicant := chain.Applicant{
		Account:     chain.Address(c.Accounts[number]),
		Meter:       chain.Address(c.Meters[number]),
		ConnectionW: ConnectionW,
		FallbackW:   int32(fallbackStepW * (number - 1)),
		Name:        fmt.Sprint("house", number),
		DailyLoss:   c.rules.DailyLoss,
	}
	if c.rules.Limits != nil {
		testkit.OK(applicant.Sign(chain.Address(c.Accounts[Operator]), *c.rules.Limits, c.Accounts[number]))
	}
	return applicant
}

// Clerk acts with a party's key, on the latest view.
func (c *Community) Clerk(caller uint32) chain.Clerk {
	c.Latest()
	return chain.Clerk{Follower: c.Follower, Key: c.Accounts[caller]}
}

// AddMember admits one more member.
func (c *Community) AddMember(funds operator.Funds) {
	applicants := []chain.Applicant{c.NewApplicant()}
	testkit.OK(operator.Admit(c.ctx, c.Community, c.Accounts[Operator], funds, applicants))
}

// Call sends a transaction to one of the contracts.
func (c *Community) Call(caller uint32, contract chain.Contract, method string, args ...any) error {
	return contract.Send(c.ctx, c.Accounts[caller], method, args...)
}

// Schedule fixes a day's terms, with the times as they are in those terms.
func (c *Community) Schedule(caller uint32, day operator.Day) error {
	return c.Community.Schedule(c.ctx, c.Accounts[caller], day.Date, day.Terms, day.Tariff, day.Guidance)
}

// Open makes the caller the collector of a scheduled day.
func (c *Community) Open(caller uint32, date chain.Date) error {
	return c.Call(caller, c.Planning, "open", uint32(date))
}

// CloseRound records an empty round, after which the rounds go on.
func (c *Community) CloseRound(caller uint32, date chain.Date, round uint32) error {
	return c.record(caller, date, round, [32]byte{})
}

// CloseLastRound records an empty round that ends the rounds. No plan matches the total that it claims was agreed.
func (c *Community) CloseLastRound(caller uint32, date chain.Date, round uint32) error {
	return c.record(caller, date, round, [32]byte{1})
}

func (c *Community) record(caller uint32, date chain.Date, round uint32, agreed [32]byte) error {
	var sum, signal []byte
	var root [32]byte
	return c.Call(caller, c.Planning, "record", uint32(date), round, sum, root, signal, agreed)
}

// Commit submits signed baselines, with the prices of the first.
func (c *Community) Commit(caller uint32, date chain.Date, baselines ...chain.Baseline) error {
	if c.Domain.IsVersion1() {
		return c.Call(caller, c.Planning, "commit", uint32(date), baselines)
	}
	return c.Call(caller, c.Planning, "commit", uint32(date), baselines[0].Prices, baselines)
}

// Seal gives up on the baselines that have not come.
func (c *Community) Seal(caller uint32, date chain.Date) error {
	return c.Call(caller, c.Planning, "seal", uint32(date))
}

// Report gives the community's power in a slot, as heard from all members.
func (c *Community) Report(caller uint32, date chain.Date, slot uint16, totalW int64) error {
	heard := uint32(len(c.Day(date).Roster))
	return c.Call(caller, c.Monitoring, "report", uint32(date), slot, totalW, heard)
}

// File submits statements.
func (c *Community) File(caller uint32, date chain.Date, statements ...chain.Statement) error {
	return c.Call(caller, c.Accounting, "file", uint32(date), statements)
}

// Correct submits a statement in place of what is on record.
func (c *Community) Correct(caller uint32, date chain.Date, statement chain.Statement) error {
	return c.Clerk(caller).Correct(c.ctx, c.Day(date), statement)
}

// Bill submits records to be billed at a tariff.
func (c *Community) Bill(caller uint32, date chain.Date, tariff []byte, records ...chain.Record) error {
	if c.Domain.IsVersion1() {
		return c.Call(caller, c.Accounting, "bill", uint32(date), tariff, records)
	}
	return c.Call(caller, c.Accounting, "bill", uint32(date), tariff, c.Day(date).Prices, records)
}

// Withdraw sends some of a party's money to its own account.
func (c *Community) Withdraw(party uint32, money int64) error {
	return c.Call(party, c.Accounting, "withdraw", party, chain.Address(c.Accounts[party]), big.NewInt(money))
}

// Available is what a party can withdraw now.
func (c *Community) Available(party uint32) int64 {
	return testkit.Must(chain.Read[*big.Int](c.ctx, c.Accounting, "available", party)).Int64()
}

// Latest is the view after every transaction so far.
func (c *Community) Latest() *chain.View {
	testkit.OK(c.Sync(c.ctx))
	return c.View()
}

// Day is a day of the Latest view.
func (c *Community) Day(date chain.Date) *chain.Day {
	return c.Latest().Days[date]
}

// Agree schedules a day and takes it through its rounds, so that it waits for baselines.
func (c *Community) Agree(day operator.Day) {
	testkit.OK(c.Schedule(Operator, day))
	testkit.OK(c.Open(1, day.Date))
	testkit.OK(c.CloseLastRound(1, day.Date, 0))
}

// BillAll settles a day whose statements have all been filed.
func (c *Community) BillAll(date chain.Date) *chain.Day {
	day := c.Day(date)
	var records []chain.Record
	for _, entry := range day.Entries {
		records = append(records, entry.Record)
	}
	testkit.OK(c.Bill(1, date, day.Tariff, records...))
	return c.Day(date)
}

// Conduct is what a member promises for a day, and what it then uses.
type Conduct struct {
	BaselineW []int64
	UsedW     []int64
}

// Kept is the conduct of a member that promises a flat profile and keeps to it.
func Kept(watts int64) Conduct {
	return Conduct{BaselineW: FlatW(watts), UsedW: FlatW(watts)}
}

// Settle takes a day through all of its phases. It needs each member's conduct, in the order of their numbers.
func (c *Community) Settle(day operator.Day, conducts ...Conduct) *chain.Day {
	var baselines []chain.Baseline
	var statements []chain.Statement
	for i, conduct := range conducts {
		member := uint32(i + 1)
		baselines = append(baselines, c.Baseline(day.Date, member, conduct.BaselineW))
		statements = append(statements, c.Statement(day.Date, member, conduct.UsedW))
	}

	c.Agree(day)
	testkit.OK(c.Commit(Operator, day.Date, baselines...))
	testkit.OK(c.File(Operator, day.Date, statements...))
	return c.BillAll(day.Date)
}

// Wait moves the chain's clock on by at least so many seconds, without sleeping: each block adds a second or more.
func (c *Community) Wait(seconds int) {
	key := c.Accounts[Operator]
	for range seconds {
		testkit.OK(c.Pay(c.ctx, key, chain.Address(key), new(big.Int)))
	}
}
