package agent

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// maxFlexibilityPerConnection bounds the flexibility that a member can claim, as a multiple of its connection. From
// full export to full import is twice the connection, and this allows as much again.
const maxFlexibilityPerConnection = 4

// maxMoneyPerMember, in a report's units, is the most that an honest member reports, and twice that in a turn. More
// could make the total too large to record, and so stop the rounds.
const maxMoneyPerMember = 2e17

// newRequest starts a request to a member below this one. That member gets three quarters of the time that ctx has
// left, so that an answer with missing parts still arrives before this member must give its own.
func (d *day) newRequest(ctx context.Context, topic mesh.Topic, root uint32) mesh.Request {
	timeoutMillis := timeLeft(ctx).Milliseconds() * 3 / 4
	return mesh.Request{
		Topic:         topic,
		From:          d.agent.number,
		Root:          root,
		TimeoutMillis: uint32(max(0, timeoutMillis)),
	}
}

// askOrGoAround adds the branch of the member at a place to the gathering. If that member gives no valid answer, its
// children are asked directly, so that only its own contribution is lost. In a round, its fallback stands in.
func (g *gathering) askOrGoAround(ctx context.Context, place int) {
	member := g.memberAt(place)
	answer, err := g.ask(ctx, place)
	if err == nil {
		g.add(member.Number, answer)
		return
	}

	if mesh.IsPeersFault(err) {
		g.day.agent.countRefusal(member.Name, err)
	}
	g.day.log.Debug("going around a member", "peer", member.Name, "cause", err)
	if ctx.Err() != nil || g.isTurn() {
		g.standIn(member.Number, g.tree.Branch(place)...)
		return
	}
	g.standIn(member.Number, place)

	var asking sync.WaitGroup
	for _, child := range g.tree.Children(place) {
		asking.Go(func() { g.askOrGoAround(ctx, child) })
	}
	asking.Wait()
}

// ask returns the answer of the member at a place, if it is plausible.
func (g *gathering) ask(ctx context.Context, place int) (mesh.Answer, error) {
	member := g.memberAt(place)
	places := g.tree.Branch(place)
	request := g.day.newRequest(ctx, g.request.Topic, g.request.Root)
	g.attachPath(&request, member.Number)

	answer, err := g.day.agent.host.Ask(ctx, member.Endpoint, request, len(places))
	if err != nil {
		return mesh.Answer{}, err
	}
	if err := g.limitsOf(places).check(answer); err != nil {
		return mesh.Answer{}, err
	}
	return answer, nil
}

func (g *gathering) memberAt(place int) chain.Member {
	return g.view.Member(g.public.Roster[place])
}

// answerLimits are what a branch can honestly answer. They keep one member from wrecking the total with absurd numbers.
type answerLimits struct {
	members int
	// connectionsW is the sum of those members' registered connections.
	connectionsW int64
	// width is the number of watts in the report.
	width int
	// isDifference says that the watts are differences of two powers, as in a turn, an offer or a reading. They can
	// then be twice as large.
	isDifference bool
	// hasNetwork says that the report may have a network's sums and survey.
	hasNetwork bool
}

// limitsOf returns the limits for a branch of the members at the given places.
func (g *gathering) limitsOf(places []int) answerLimits {
	limits := answerLimits{
		members:      len(places),
		width:        g.width,
		isDifference: g.request.Kind != mesh.KindRound || g.isTurn(),
		hasNetwork:   g.request.Kind == mesh.KindRound && consensus.HasNetwork(g.public.Guidance),
	}
	for _, place := range places {
		limits.connectionsW += int64(g.memberAt(place).ConnectionW)
	}
	return limits
}

// check returns an error that wraps mesh.ErrMalformed if an answer is not within the limits.
func (l answerLimits) check(answer mesh.Answer) error {
	sum, err := consensus.DecodeReport(answer.Sum, l.width)
	if err != nil {
		return errors.Join(mesh.ErrMalformed, err)
	}

	maxW := l.connectionsW
	if l.isDifference {
		maxW *= 2
	}
	tooMuchPower := isAnyBeyond(sum.Watts, maxW)
	tooMuchExport := abs(sum.Exports) > l.connectionsW*int64(l.width)
	tooFlexible := sum.Flexibility > maxFlexibilityPerConnection*l.connectionsW
	tooManyMembers := sum.Count > int64(l.members) || len(answer.Items) > l.members
	tooManyMoves := sum.Moved > 1 // Only one member moves in a turn.

	tooMuchMoney := max(abs(sum.OwnCost), abs(sum.Bound))/int64(l.members) > maxMoneyPerMember
	if tooMuchMoney {
		return fmt.Errorf("%w: the sum holds more money than a total can", mesh.ErrMalformed)
	}
	if tooMuchPower || tooMuchExport || tooFlexible || tooManyMembers || tooManyMoves {
		return fmt.Errorf("%w: the sum is beyond the registered connections", mesh.ErrMalformed)
	}
	return l.checkNetworkPart(sum, maxW)
}

// checkNetworkPart holds a report's sums and survey to the same power as its total. No weight in a sum is above 1.
func (l answerLimits) checkNetworkPart(sum consensus.Report, maxW int64) error {
	if !l.hasNetwork && len(sum.Limits)+len(sum.Buses) > 0 {
		return fmt.Errorf("%w: the sum is for a network, and the day has none", mesh.ErrMalformed)
	}

	isBusBeyond := func(bus consensus.BusReport) bool {
		return isAnyBeyond(bus.Watts, maxW) || bus.Flexibility > maxFlexibilityPerConnection*l.connectionsW
	}
	if len(sum.Buses) > l.members || isAnyBeyond(sum.Limits, maxW) || slices.ContainsFunc(sum.Buses, isBusBeyond) {
		return fmt.Errorf("%w: the network's sums are beyond the registered connections", mesh.ErrMalformed)
	}
	return nil
}

func isAnyBeyond(watts []int64, maxW int64) bool {
	return slices.ContainsFunc(watts, func(w int64) bool { return abs(w) > maxW })
}
