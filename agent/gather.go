package agent

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// branch is what a member gathered for a topic: its own part and its children's.
type branch struct {
	mesh.Answer
	members []uint32
	nodes   []mesh.Node
	paths   [][]mesh.Node // from each of those to the branch's top
}

// gathering is one pass over a member's branch.
type gathering struct {
	*day
	view    *chain.View
	public  *chain.Day
	tree    mesh.Tree
	request mesh.Request
	width   int     // of the sums
	earlier *branch // the last round's, if its path to the chain's root is known

	lock  sync.Mutex
	found branch
}

var errNotYours = fmt.Errorf("%w: the sender is not above this member in the tree", mesh.ErrMalformed)

func (a *Agent) serve(ctx context.Context, r mesh.Request) (mesh.Answer, error) {
	const longest = time.Hour
	ctx, cancel := context.WithTimeout(ctx, min(longest, time.Duration(r.Millis)*time.Millisecond))
	defer cancel()
	// The asker may have seen a block that this member has not.
	v, err := a.Chain.Await(ctx, func(v *chain.View) bool {
		p := v.Days[chain.Date(r.Day)]
		return p != nil && p.Phase > chain.Scheduled && (r.Kind != mesh.Round || p.Lead == r.Root && len(p.Rounds) >= int(r.Step) && p.Challenges >= int(r.Epoch))
	})
	d := a.dayOf(v, chain.Date(r.Day))
	if err != nil || d == nil {
		return mesh.Answer{}, errors.New("the day is not at that step")
	}
	public := d.in(v)
	from, root, place := public.Place(r.From), public.Place(r.Root), public.Place(a.number)
	if min(from, root, place) < 0 || !(mesh.Tree{Size: len(public.Roster), Root: root}).Above(from, place) {
		return mesh.Answer{}, errNotYours
	}
	if r.Kind == mesh.Deal {
		return d.takeDeal(ctx, r)
	}
	b, err := d.gather(ctx, v, r)
	if err != nil {
		return mesh.Answer{}, err
	}
	return b.Answer, nil
}

// lead gathers a topic from the whole community.
func (d *day) lead(ctx context.Context, r mesh.Request, within time.Duration) (*branch, consensus.Report, error) {
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	v := d.Chain.View()
	r.Root = d.number
	b, err := d.gather(ctx, v, r)
	if err != nil {
		return nil, consensus.Report{}, err
	}
	sum, err := consensus.DecodeReport(b.Sum, width(d.in(v), r.Kind))
	return b, sum, err
}

func width(public *chain.Day, kind mesh.Kind) int {
	if kind == mesh.Round {
		return consensus.HorizonSlots(public.Guidance)
	}
	return map[mesh.Kind]int{mesh.Offer: offerWidth, mesh.Reading: 1}[kind]
}

// gather sums this member's part and its children's, as far as they come before ctx ends.
func (d *day) gather(ctx context.Context, v *chain.View, r mesh.Request) (*branch, error) {
	public := d.in(v)
	place := public.Place(d.number)
	if place < 0 || r.Kind < mesh.Round || r.Kind > mesh.Statement {
		return nil, fmt.Errorf("%w: an unknown kind of request", mesh.ErrMalformed)
	}
	if r.Kind == mesh.Round && int(r.Step) > len(public.Rounds) {
		return nil, errVoided
	}
	g := &gathering{day: d, view: v, public: public, request: r, width: width(public, r.Kind)}
	g.tree = mesh.Tree{Size: len(public.Roster), Root: public.Place(r.Root)}
	asked, own := g.tree.Children(place), true
	if turn := g.turn(); turn >= 0 {
		if asked, own = nil, turn == place; !own && r.Root == d.number {
			asked = []int{turn}
		}
	} else if r.Kind == mesh.Round {
		g.earlier = d.checkInclusion(public, r, g.width)
	}
	var asking sync.WaitGroup
	for _, child := range asked {
		if public.Roster[child] != d.omitted {
			asking.Go(func() { g.ask(ctx, child) })
		}
	}
	if own {
		if p, posted := d.board.await(ctx, r.Topic); posted {
			answer := mesh.Answer{Node: mesh.Leaf(r.Topic, d.number, p.report)}
			if p.item != nil {
				answer.Items = [][]byte{p.item}
			}
			g.add(d.number, answer)
		}
	}
	asking.Wait()
	b := &g.found
	var err error
	if b.Node, b.paths, err = mesh.Join(b.nodes, g.width); err != nil {
		return nil, err
	}
	d.keepBranch(r.Topic, b)
	return b, nil
}

// turn is the place of the one member that a round asks, or −1.
func (g *gathering) turn() int {
	if r := g.request; r.Kind == mesh.Round && r.Step > 0 {
		if turn := consensus.WhoseTurn(g.public.Rounds[r.Step-1].Signal); turn < g.tree.Size {
			return turn
		}
	}
	return -1
}

func (d *day) keepBranch(t mesh.Topic, b *branch) {
	if t.Kind != mesh.Round && t.Kind != mesh.Offer {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for old := range d.branches {
		if old.Kind != t.Kind || old.Step+1 != t.Step {
			delete(d.branches, old)
		}
	}
	d.branches[t] = b
}

func (d *day) branch(t mesh.Topic) *branch {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.branches[t]
}

func (g *gathering) add(member uint32, a mesh.Answer) {
	g.lock.Lock()
	defer g.lock.Unlock()
	b := &g.found
	b.members, b.nodes, b.Items = append(b.members, member), append(b.nodes, a.Node), append(b.Items, a.Items...)
}

// ask takes a child's branch, or goes around the child to its own children.
func (g *gathering) ask(ctx context.Context, child int) {
	deadline, _ := ctx.Deadline()
	member, below := g.view.Member(g.public.Roster[child]), g.tree.Branch(child)
	r := mesh.Request{Topic: g.request.Topic, From: g.number, Root: g.request.Root, Millis: uint32(max(0, time.Until(deadline).Milliseconds()*3/4))}
	if g.earlier != nil {
		if i := slices.Index(g.earlier.members, member.Number); i >= 0 {
			r.Proved, r.Path = g.earlier.nodes[i].Hash, slices.Concat(g.earlier.paths[i], g.request.Path)
		}
	}
	answer, err := g.host.Ask(ctx, member.Endpoint, r, len(below))
	if err == nil {
		err = g.checkPlausible(answer, below)
	}
	if err == nil {
		g.add(member.Number, answer)
		return
	}
	if errors.Is(err, mesh.ErrMalformed) || errors.Is(err, mesh.ErrOversized) {
		g.refused(member.Name, err)
	}
	g.log.Debug("going around a member", "peer", member.Name, "cause", err)
	if ctx.Err() != nil || g.turn() >= 0 {
		return
	}
	var asking sync.WaitGroup
	for _, grandchild := range g.tree.Children(child) {
		asking.Go(func() { g.ask(ctx, grandchild) })
	}
	asking.Wait()
}

// checkPlausible holds a branch's answer to what its connections can carry.
func (g *gathering) checkPlausible(a mesh.Answer, places []int) error {
	sum, err := consensus.DecodeReport(a.Sum, g.width)
	if err != nil {
		return errors.Join(mesh.ErrMalformed, err)
	}
	var limit int64
	for _, place := range places {
		limit += int64(g.view.Member(g.public.Roster[place]).ConnectionW)
	}
	flexible := sum.Flexibility <= 4*limit && max(sum.Exports, -sum.Exports) <= limit*int64(g.width)
	if g.request.Kind != mesh.Round || g.turn() >= 0 {
		limit *= 2 // a difference of two profiles
	}
	beyond := slices.ContainsFunc(sum.Watts, func(w int64) bool { return max(w, -w) > limit })
	if beyond || !flexible || sum.Count > int64(len(places)) || sum.Moved > 1 || len(a.Items) > len(places) {
		return fmt.Errorf("%w: the sum is beyond the registered connections", mesh.ErrMalformed)
	}
	return nil
}

// checkInclusion follows the path that came with a request, from this member's
// branch of the last round to the root on the chain. It gives that branch, so that
// the path can be handed down.
func (d *day) checkInclusion(public *chain.Day, r mesh.Request, slots int) *branch {
	if r.Step == 0 {
		return nil
	}
	last := r.Topic
	last.Step--
	b, recorded := d.branch(last), public.Rounds[last.Step]
	if b == nil || r.Root != d.number && r.Proved != b.Hash {
		return nil
	}
	top, err := mesh.Fold(b.Node, r.Path, slots)
	holds := err == nil && top.Equal(mesh.Node{Hash: recorded.Root, Sum: recorded.Sum})
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if r.Root == d.number && recorded.Root != b.Hash {
		return nil // another collector closed that round
	}
	d.proved[last.Step] = holds
	return b
}
