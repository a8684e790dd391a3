package agent

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// branch is what a member has gathered for a topic: its own contribution, and those of the members below it.
type branch struct {
	// top holds the sum of the subtotals.
	top mesh.Node
	// subtotals are in the order in which they came.
	subtotals []subtotal
	documents [][]byte
}

// subtotal is one term of a branch's sum: the member's own leaf, or the answer of a member that it asked.
type subtotal struct {
	member uint32
	node   mesh.Node
	// path leads from node to the top of the branch.
	path []mesh.Node
}

// gathering is one pass over a member's branch.
type gathering struct {
	day     *day
	view    *chain.View
	public  *chain.Day
	tree    mesh.Tree
	request mesh.Request
	// width is the number of watts in each report.
	width int
	// turn is the place of the only member that is asked, in a turn of the turns protocol. It is negative otherwise.
	turn int
	// lastRound is the member's branch of the round before, if it has paths to hand down from it.
	lastRound *branch

	foundMutex sync.Mutex // guards found while children are being asked
	found      branch
}

// gatherAll gathers a topic from the whole community, with this member at the root. It returns what has come within
// the time-out, and its sum.
func (d *day) gatherAll(
	ctx context.Context, topic mesh.Topic, timeout time.Duration,
) (*branch, consensus.Report, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	view := d.agent.chain.View()
	gathered, err := d.gather(ctx, view, mesh.Request{Topic: topic, Root: d.agent.number})
	if err != nil {
		return nil, consensus.Report{}, err
	}
	sum, err := consensus.DecodeReport(gathered.top.Sum, reportWidth(d.publicIn(view), topic.Kind))
	return gathered, sum, err
}

// gather sums the member's own contribution and its children's. It blocks until all have come or ctx ends, and leaves
// out what has not come by then. ctx must have a deadline.
func (d *day) gather(ctx context.Context, view *chain.View, request mesh.Request) (*branch, error) {
	public := d.publicIn(view)
	place := d.placeIn(public)
	if place < 0 || !request.Kind.IsKnown() {
		return nil, fmt.Errorf("%w: an unknown kind of request", mesh.ErrMalformed)
	}
	if request.Kind == mesh.KindRound && int(request.Step) > len(public.Rounds) {
		return nil, errVoided
	}

	g := &gathering{
		day:     d,
		view:    view,
		public:  public,
		tree:    mesh.Tree{Size: len(public.Roster), Root: public.Place(request.Root)},
		request: request,
		width:   reportWidth(public, request.Kind),
		turn:    whoseTurn(public, request.Topic),
	}
	if request.Kind == mesh.KindRound && !g.isTurn() {
		g.lastRound = d.verifyLastRound(public, request, g.width)
	}

	if !d.agent.cheats.invents || request.Kind != mesh.KindRound || request.Root != d.agent.number {
		g.collect(ctx, place)
	}
	if err := g.found.join(g.width); err != nil {
		return nil, err
	}
	d.keepBranch(request.Topic, &g.found)
	return &g.found, nil
}

// reportWidth is the number of watts in the reports of one kind.
func reportWidth(public *chain.Day, kind mesh.Kind) int {
	switch kind {
	case mesh.KindRound:
		return consensus.HorizonSlots(public.Guidance)
	case mesh.KindOffer:
		return tracking.OfferWidth
	case mesh.KindReading:
		return 1
	default:
		// The report that goes with a document only counts its member.
		return 0
	}
}

// whoseTurn is the place of the one member that a topic asks, or negative if it asks all.
func whoseTurn(public *chain.Day, topic mesh.Topic) int {
	if topic.Kind != mesh.KindRound || topic.Step == 0 {
		return -1
	}
	// A round is opened by the signal that was recorded with the round before.
	turn := consensus.WhoseTurn(public.Rounds[topic.Step-1].Signal)
	if turn >= len(public.Roster) {
		return -1
	}
	return turn
}

func (g *gathering) isTurn() bool {
	return g.turn >= 0
}

// collect asks the children of the member at the given place, and meanwhile waits for that member's own contribution.
func (g *gathering) collect(ctx context.Context, place int) {
	var asking sync.WaitGroup
	for _, child := range g.placesToAsk(place) {
		if g.public.Roster[child] != g.day.agent.cheats.omittedMember {
			asking.Go(func() { g.askOrGoAround(ctx, child) })
		}
	}
	if !g.isTurn() || g.turn == place {
		g.addOwn(ctx)
	}
	asking.Wait()
}

// placesToAsk is a member's children. A turn bypasses the tree: the root asks the one member directly.
func (g *gathering) placesToAsk(place int) []int {
	if !g.isTurn() {
		return g.tree.Children(place)
	}
	isRoot := g.request.Root == g.day.agent.number
	if isRoot && g.turn != place {
		return []int{g.turn}
	}
	return nil
}

// addOwn adds the member's own contribution, if it is posted before ctx ends.
func (g *gathering) addOwn(ctx context.Context) {
	number := g.day.agent.number
	own, isBound := g.boundContribution()
	if !isBound {
		var posted bool
		own, posted = g.day.board.await(ctx, g.request.Topic)
		if !posted {
			g.standIn(number, g.public.Place(number))
			return
		}
	}

	answer := mesh.Answer{Node: mesh.Leaf(g.request.Topic, number, own.report)}
	if own.document != nil {
		answer.Items = [][]byte{own.document}
	}
	g.add(number, answer)
}

func (g *gathering) add(member uint32, answer mesh.Answer) {
	g.foundMutex.Lock()
	defer g.foundMutex.Unlock()

	g.found.subtotals = append(g.found.subtotals, subtotal{member: member, node: answer.Node})
	g.found.documents = append(g.found.documents, answer.Items...)
}

// join sums the subtotals in a Merkle-sum tree, which fills in the top and the paths.
func (b *branch) join(width int) error {
	nodes := make([]mesh.Node, len(b.subtotals))
	for i, s := range b.subtotals {
		nodes[i] = s.node
	}
	top, paths, err := mesh.Join(nodes, width)
	if err != nil {
		return err
	}

	b.top = top
	for i, path := range paths {
		b.subtotals[i].path = path
	}
	return nil
}

// keepBranch remembers a branch that a later request builds on: the next round brings the path for a round, and a deal
// follows the offers. Of the older branches, only that of the step before stays.
func (d *day) keepBranch(topic mesh.Topic, b *branch) {
	if topic.Kind != mesh.KindRound && topic.Kind != mesh.KindOffer {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()

	for old := range d.branches {
		isStepBefore := old.Kind == topic.Kind && old.Step+1 == topic.Step
		if !isStepBefore {
			delete(d.branches, old)
		}
	}
	d.branches[topic] = b
}

// keptBranch returns a branch that keepBranch has kept, or nil. The branch never changes.
func (d *day) keptBranch(topic mesh.Topic) *branch {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.branches[topic]
}
