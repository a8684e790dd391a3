package agent

import (
	"context"
	"sync"

	"github.com/ethereum/go-ethereum/rlp"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
)

// stepsOnBoard is the number of rounds or slots of one kind that the board holds: the present one, and the one before
// it for a request that is late.
const stepsOnBoard = 2

// contribution is a member's own part of a topic.
type contribution struct {
	// report is summed with those of the other members.
	report consensus.Report
	// document, if not nil, is a signed baseline or statement, which is passed up the tree whole.
	document []byte
}

// board is where a member posts its contributions, for whoever comes to ask. It frees the goroutines that plan and live
// from knowing who collects, and when. The zero value is an empty board, and it is safe for concurrent use.
type board struct {
	mutex  sync.Mutex // guards the fields below
	posted map[mesh.Topic]contribution
	// changed is closed by the next post. It is nil until somebody needs it.
	changed chan struct{}
}

// post puts a contribution on the board, and wakes all who wait.
func (b *board) post(topic mesh.Topic, c contribution) {
	b.mutex.Lock()
	defer b.mutex.Unlock()

	if b.posted == nil {
		b.posted = map[mesh.Topic]contribution{}
	}
	b.posted[topic] = c

	// Readings stay for the whole day. They are small, and the lead may be many slots behind.
	if topic.Kind != mesh.KindReading && topic.Step >= stepsOnBoard {
		outdated := topic
		outdated.Step -= stepsOnBoard
		delete(b.posted, outdated)
	}

	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// peek returns the contribution to a topic, if it is on the board.
func (b *board) peek(topic mesh.Topic) (contribution, bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()

	c, found := b.posted[topic]
	return c, found
}

// await is peek, but blocks until the contribution is posted or ctx ends.
func (b *board) await(ctx context.Context, topic mesh.Topic) (contribution, bool) {
	for {
		c, found, changed := b.peekAndWatch(topic)
		if found {
			return c, true
		}
		if err := awaitClosed(ctx, changed); err != nil {
			return contribution{}, false
		}
	}
}

// peekAndWatch also returns a channel that the next post closes. It does both under one lock, so no post is missed.
func (b *board) peekAndWatch(topic mesh.Topic) (c contribution, found bool, changed <-chan struct{}) {
	b.mutex.Lock()
	defer b.mutex.Unlock()

	if b.changed == nil {
		b.changed = make(chan struct{})
	}
	c, found = b.posted[topic]
	return c, found, b.changed
}

// topic names one of the day's gatherings. step is a slot, or 0 for baselines and statements.
func (d *day) topic(kind mesh.Kind, step int) mesh.Topic {
	return mesh.Topic{Day: uint32(d.date), Kind: kind, Step: uint32(step)}
}

// roundTopic names the gathering of a round, after so many challenges.
func (d *day) roundTopic(round, challenges int) mesh.Topic {
	topic := d.topic(mesh.KindRound, round)
	topic.Epoch = uint32(challenges)
	return topic
}

// postDocument posts the member's signed baseline or statement.
func (d *day) postDocument(kind mesh.Kind, document any) error {
	encoded, err := rlp.EncodeToBytes(document)
	if err != nil {
		return err
	}
	d.board.post(d.topic(kind, 0), contribution{report: consensus.Report{Count: 1}, document: encoded})
	return nil
}
