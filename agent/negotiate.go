package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/rlp"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// strikes is the rounds in a row that a member is left out before it challenges.
	strikes = 3
	// maxChallenges is the contract's limit.
	maxChallenges = 3
)

var (
	errCalendar  = errors.New("the day's slots on the chain are not those of this member's scenario: check start, days, timezone and step")
	errVoided    = errors.New("rounds were voided")
	errForgotten = errors.New("the chain no longer holds the day")
)

// negotiation is a member's pass through a day's rounds, from the first.
type negotiation struct {
	*day
	terms       *consensus.Terms
	coordinator *consensus.Coordinator
	member      *consensus.Member
	epoch       int
	answers     map[int][]byte // the reports that were posted while their rounds were open
	leftOut     int
}

func (d *day) plan(ctx context.Context) error {
	public, err := d.await(ctx, func(p *chain.Day) bool { return p.Phase > chain.Scheduled })
	place := public.Place(d.number)
	if err != nil || place < 0 {
		return err
	}
	if j := d.read(); j.Baseline != nil {
		return d.postItem(mesh.Baseline, j.Baseline)
	}
	terms, err := public.PlanningTerms()
	if err != nil {
		return err
	}
	building, h, err := d.outlook(terms.Slots())
	if err != nil {
		return err
	}
	states := d.statesAtMidnight(building, h)
	for {
		problem, err := planner.NewProblem(building, states, h)
		if err != nil {
			return err
		}
		n := &negotiation{
			day: d, terms: terms, coordinator: consensus.NewCoordinator(terms), member: consensus.NewMember(terms, place, problem),
			epoch: d.public().Challenges, answers: map[int][]byte{},
		}
		if err = n.negotiate(ctx); err == nil {
			return d.signBaseline(building, states, h, n.member.Plan())
		} else if !errors.Is(err, errVoided) {
			return err
		}
	}
}

// statesAtMidnight carries the devices' states through the rest of the day before.
func (d *day) statesAtMidnight(b planner.Building, h planner.Horizon) []planner.State {
	d.mutex.Lock()
	before := d.before
	d.mutex.Unlock()
	var last journal
	from := h.First
	if before != nil && !isClosed(before.lived) {
		last, from = before.read(), h.Calendar.DayStart(max(0, h.Calendar.Day(h.First)-1))
	}
	now, err := d.Site.Observe(from)
	if err != nil {
		d.log.Warn("planning from estimated states", "cause", err)
	}
	for slot := now.Slot; slot < h.First; slot++ {
		setpoints := make([]float64, len(b.Devices))
		if len(last.Plan) == b.Rows() && slot-from < len(last.Plan[0]) {
			setpoints = last.Plan.Column(slot - from)
		}
		b.Step(now.States, h.Moment(slot), setpoints, nil)
	}
	return now.States
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

func (n *negotiation) negotiate(ctx context.Context) error {
	n.mutex.Lock()
	clear(n.proved)
	n.mutex.Unlock()
	for round := 0; ; round++ {
		signal := n.coordinator.Signal()
		report, err := n.member.Answer(signal)
		if err != nil {
			return err
		}
		if report.Count > 0 && len(n.public().Rounds) == round {
			topic := n.topic(mesh.Round, round)
			topic.Epoch, n.answers[round] = uint32(n.epoch), report.Encode()
			n.board.post(topic, part{report: report})
			n.counters.Rounds.Add(1)
		}
		public, err := n.await(ctx, func(p *chain.Day) bool {
			return len(p.Rounds) > round || p.Phase > chain.Rounds || n.voided(p, round)
		})
		switch {
		case err != nil:
			return err
		case public == forgotten:
			return errForgotten
		case n.voided(public, round):
			return errVoided
		case len(public.Rounds) <= round:
			_, err := n.member.Answer(consensus.Signal{Stage: consensus.Done})
			return err
		}
		if void, cause := n.check(ctx, public.Rounds, round); cause != "" {
			n.challenge(ctx, void, cause)
		}
		delete(n.answers, round-1)
	}
}

// voided tells whether closed rounds were taken back, by a challenge or with lost blocks.
func (n *negotiation) voided(p *chain.Day, round int) bool {
	return p.Challenges != n.epoch || len(p.Rounds) < round
}

// check closes a round, and tells from which round on the collector is at fault.
func (n *negotiation) check(ctx context.Context, rounds []chain.Round, round int) (void int, cause string) {
	recorded, signal := rounds[round], n.coordinator.Signal()
	if !n.coordinator.AdvanceEncoded(recorded.Sum) {
		return round, "the total is malformed"
	}
	if !bytes.Equal(n.coordinator.Signal().Encode(), recorded.Signal) {
		return round, "the price does not follow from the total"
	}
	if own := n.answers[round]; own != nil && signal.Stage == consensus.Turn {
		if sum, _ := consensus.DecodeReport(recorded.Sum, n.terms.Slots()); sum.Count > 0 && !bytes.Equal(own, recorded.Sum) {
			return round, "the turn is not what this member answered"
		}
	}
	// A round's path comes with the next round's request.
	if n.answers[round-1] == nil || n.terms.Protocol == consensus.Turns || recorded.Collector != rounds[round-1].Collector {
		return 0, ""
	}
	n.mutex.Lock()
	holds, shown := n.proved[uint32(round-1)]
	n.mutex.Unlock()
	if n.leftOut++; shown {
		n.leftOut = 0
	}
	switch {
	case shown && !holds:
		return round - 1, "the total is not the sum that this member's report went into"
	case n.leftOut == strikes && n.reachesOthers(ctx):
		return round - strikes, "this member is left out of the total"
	}
	return 0, ""
}

// reachesOthers keeps a member that is cut off from blaming the collector.
func (n *negotiation) reachesOthers(ctx context.Context) bool {
	const tries = 3
	public := n.public()
	for i := range min(tries, len(public.Roster)-1) {
		other := public.Roster[(public.Place(n.number)+1+i)%len(public.Roster)]
		if n.host.Reaches(ctx, n.endpoint(other)) {
			return true
		}
	}
	return false
}

func (n *negotiation) challenge(ctx context.Context, round int, cause string) {
	public := n.public()
	if public.Challenges != n.epoch || round >= len(public.Rounds) || public.Rounds[round].Collector == n.number {
		return
	}
	n.log.Warn("the collector is at fault", "round", round, "collector", public.Rounds[round].Collector, "cause", cause)
	if public.Challenges >= maxChallenges || public.Phase != chain.Rounds || public.Lead != public.Rounds[round].Collector {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, public.Terms.Step())
	defer cancel()
	if n.send(ctx, n.Chain.Planning, "challenge", uint32(n.date), public.Lead, uint32(round)) == nil {
		n.counters.Challenges.Add(1)
	}
}

func packWithin(watts []int64, least, most int64) []byte {
	for slot, w := range watts {
		watts[slot] = min(max(w, least), most)
	}
	return chain.Pack(watts)
}

func (d *day) connectionW() int64 { return int64(d.Chain.View().Member(d.number).ConnectionW) }

func (d *day) signBaseline(building planner.Building, states []planner.State, h planner.Horizon, plan planner.Schedule) (err error) {
	slots, most := int(d.public().Terms.Slots), d.connectionW()
	watts := consensus.Watts(building.Net(plan))[:slots]
	if peak := max(slices.Max(watts), -slices.Min(watts)); peak > most {
		d.log.Warn("the plan is beyond the registered connection, and its baseline is cut", "peak_w", peak)
	}
	spread := d.Site.Uncertainty(states, h, plan, h.First+slots)
	if slices.ContainsFunc(spread, math.IsNaN) {
		return fmt.Errorf("the uncertainty of %s is not a number", d.date)
	}
	b := &chain.Baseline{Member: d.number, Watts: packWithin(watts, -most, most), Spread: packWithin(consensus.Watts(spread), 0, most/4)}
	if b.Signature, err = d.Chain.Deployment.BaselineDigest(d.date, *b).Sign(d.Key); err != nil {
		return err
	}
	if err := d.write(func(j *journal) { j.Plan, j.AgreedW, j.Baseline = plan, consensus.Watts(building.Net(plan)), b }); err != nil {
		return err
	}
	if d.log.Info("signed the baseline"); d.OnPlan != nil {
		d.OnPlan(d.date.String(), planner.CopyStates(states), plan)
	}
	return d.postItem(mesh.Baseline, b)
}

func (d *day) postItem(kind mesh.Kind, document any) error {
	item, err := rlp.EncodeToBytes(document)
	if err == nil {
		d.board.post(d.topic(kind, 0), part{report: consensus.Report{Count: 1}, item: item})
	}
	return err
}
