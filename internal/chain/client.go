package chain

import (
	"context"
	"errors"
	"log/slog"
	"math/big"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"
	"golang.org/x/time/rate"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	// callTimeout is how long a node may take to answer. While another is left to try, it gets only quickTimeout, so
	// that one that hangs does not use up a step of the day.
	callTimeout  = 30 * time.Second
	quickTimeout = 3 * time.Second

	// A request that a provider throttles is repeated after pauses that double. They add up to about a minute.
	firstThrottlePause = 500 * time.Millisecond
	maxThrottlePause   = 32 * time.Second

	// warnEvery keeps a trouble that lasts from flooding the log.
	warnEvery = time.Minute
)

var nodeSchemes = []string{"http", "https", "ws", "wss"}

// Client talks to one of several nodes of a chain. It moves on to another when that one fails or falls behind. It is
// safe for concurrent use, once its exported fields are set.
type Client struct {
	// Log is told of trouble with nodes and transactions. A node is named by its place, as its URL may hold a token.
	Log *slog.Logger
	// MaxFeeWei is the most for a unit of gas that a waiting transaction is raised to.
	MaxFeeWei *big.Int

	nodes []*node
	// current is the index of the node in use.
	current atomic.Int32
	// chainID is that of the community, once one is bound. A node of another chain is never used.
	chainID atomic.Uint64
	waits   waits

	heads headWatch
	span  logSpan
	// reads counts the requests for blocks and logs.
	reads atomic.Int64
	// wake has the Follower look at the chain at once.
	wake chan struct{}
	// senderLocks maps an account to a *sync.Mutex, so that two of its transactions never take the same nonce.
	senderLocks sync.Map

	throttleWarning rate.Sometimes
	failureWarning  rate.Sometimes
}

// waits are the client's long time-outs, which tests shorten.
type waits struct {
	// lost is how long all nodes must stand below a block that was seen, before it counts as lost.
	lost time.Duration
	// overdue is how long a transaction waits on a chain that makes no blocks, before it is given a push.
	overdue time.Duration
}

// usualWaits allow for one late block of a chain that makes one every 12 seconds.
var usualWaits = waits{lost: 10 * time.Second, overdue: 15 * time.Second}

func newClient(nodes []*node) *Client {
	return &Client{
		Log:             slog.New(slog.DiscardHandler),
		MaxFeeWei:       GweiToWei(DefaultMaxFeeGwei),
		nodes:           nodes,
		waits:           usualWaits,
		wake:            make(chan struct{}, 1),
		throttleWarning: rate.Sometimes{Interval: warnEvery},
		failureWarning:  rate.Sometimes{Interval: warnEvery},
	}
}

// Dial prepares a client for HTTP or WebSocket URLs. It connects when first used.
func Dial(urls ...string) (*Client, error) {
	if len(urls) == 0 {
		return nil, input.Errorf("", 0, "no node is given: set --rpc")
	}

	var nodes []*node
	for _, text := range urls {
		if !isNodeURL(text) {
			return nil, input.Errorf("", 0, "a node's URL must look like http://127.0.0.1:8545 or ws://127.0.0.1:8545")
		}
		nodes = append(nodes, &node{url: text})
	}
	return newClient(nodes), nil
}

func isNodeURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && parsed.Host != "" && slices.Contains(nodeSchemes, parsed.Scheme)
}

// Attach uses a node in this process.
func Attach(inProcess *rpc.Client) *Client {
	return newClient([]*node{{connection: ethclient.NewClient(inProcess)}})
}

// Close ends the connections.
func (c *Client) Close() {
	for _, n := range c.nodes {
		n.close()
	}
}

// request is something to ask of a node. It may be made more than once.
type request func(context.Context, *ethclient.Client) error

// do makes a request of the first node that serves it. It backs off while providers say that it comes too often.
func (c *Client) do(ctx context.Context, r request) error {
	for pause := firstThrottlePause; ; pause *= 2 {
		err := c.tryEach(ctx, r)
		if !isThrottled(err) || pause > maxThrottlePause {
			return err
		}

		c.throttleWarning.Do(func() { c.Log.Warn("the node limits requests; slowing down", "cause", err) })
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// tryEach asks the node in use, and then each of the others. If none could be reached, the first gets one more try, on
// a fresh connection and with more time. Of their errors, it gives the one that says most.
func (c *Client) tryEach(ctx context.Context, r request) error {
	first := int(c.current.Load())
	var failure error
	for attempt := range len(c.nodes) + 1 {
		isLast := attempt == len(c.nodes)
		if isLast && !errors.Is(failure, ErrNoAnswer) {
			break
		}
		timeout := quickTimeout
		if isLast || len(c.nodes) == 1 {
			timeout = callTimeout
		}

		index := (first + attempt) % len(c.nodes)
		err := c.nodes[index].do(ctx, timeout, c.chainID.Load(), r)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if isAnswer(err) {
			c.failOver(first, index, failure)
			return err
		}
		if weight(err) > weight(failure) {
			failure = err
		}
	}
	return failure
}

// failOver stays with a node that has answered in place of another. Of many callers who meet one outage, only the
// first does so.
func (c *Client) failOver(from, to int, cause error) {
	if from != to && c.current.CompareAndSwap(int32(from), int32(to)) {
		c.failureWarning.Do(func() {
			c.Log.Warn("a node has failed; using another", "failed", from+1, "using", to+1, "cause", cause)
		})
	}
}

// ask is Client.do for a request that gives a value.
func ask[T any](ctx context.Context, c *Client, query func(context.Context, *ethclient.Client) (T, error)) (T, error) {
	var answer T
	err := c.do(ctx, func(ctx context.Context, node *ethclient.Client) (err error) {
		answer, err = query(ctx, node)
		return err
	})
	return answer, err
}

// sleep waits for a while, and fails if ctx ends first.
func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(duration):
		return nil
	}
}
