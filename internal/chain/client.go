package chain

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// callTimeout is how long a node may take to answer before the next one is tried.
const callTimeout = 30 * time.Second

var nodeSchemes = []string{"http", "https", "ws", "wss"}

// Client talks to one of several nodes of a chain, and moves on to the next when one does not answer. It is safe for
// concurrent use.
type Client struct {
	// urls is empty if the node is in this process.
	urls []string
	// mined wakes the Follower when one of this client's transactions is in a block.
	mined chan struct{}
	// senderLocks maps an account to a *sync.Mutex, so that two of its transactions never take the same nonce.
	senderLocks sync.Map

	lock    sync.Mutex
	current int               // the index of the URL in use
	node    *ethclient.Client // nil while there is no connection
}

// Dial prepares a client for HTTP or WebSocket URLs. It connects when first used.
func Dial(urls ...string) (*Client, error) {
	if len(urls) == 0 {
		return nil, input.Errorf("", 0, "no node is given: set --rpc")
	}
	for _, text := range urls {
		if !isNodeURL(text) {
			return nil, input.Errorf("", 0, "a node's URL must look like http://127.0.0.1:8545 or ws://127.0.0.1:8545")
		}
	}
	return &Client{urls: urls, mined: make(chan struct{}, 1)}, nil
}

func isNodeURL(text string) bool {
	parsed, err := url.Parse(text)
	return err == nil && parsed.Host != "" && slices.Contains(nodeSchemes, parsed.Scheme)
}

// Attach uses a node in this process.
func Attach(node *rpc.Client) *Client {
	return &Client{node: ethclient.NewClient(node), mined: make(chan struct{}, 1)}
}

// Close ends the connection.
func (c *Client) Close() {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.node != nil {
		c.node.Close()
	}
}

// connect gives the connection to use. failed is the one that has just let the caller down, or nil. It is dropped
// only if it is still in use, so that many callers who meet one outage move on by one node together.
func (c *Client) connect(ctx context.Context, failed *ethclient.Client) (*ethclient.Client, error) {
	c.lock.Lock()
	defer c.lock.Unlock()

	canRedial := len(c.urls) > 0
	if failed != nil && failed == c.node && canRedial {
		c.node.Close()
		c.node = nil
		c.moveToNextURL()
	}
	if c.node != nil {
		return c.node, nil
	}

	node, err := ethclient.DialContext(ctx, c.urls[c.current])
	if err != nil {
		c.moveToNextURL()
		return nil, err
	}
	c.node = node
	return node, nil
}

func (c *Client) moveToNextURL() {
	c.current = (c.current + 1) % len(c.urls)
}

// do makes a request of the node in use. If that does not answer, it tries each of the others, and then the first one
// again on a fresh connection.
func (c *Client) do(ctx context.Context, request func(context.Context, *ethclient.Client) error) error {
	var node *ethclient.Client
	var err error
	for range len(c.urls) + 1 {
		attemptCtx, cancel := context.WithTimeout(ctx, callTimeout)
		node, err = c.connect(attemptCtx, node)
		if err == nil {
			err = request(attemptCtx, node)
		}
		cancel()

		if isAnswer(err) || ctx.Err() != nil {
			break
		}
	}
	return withoutURL(err)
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

// isAnswer tells whether a request that ended with err was answered. An error that the node sent is an answer too.
func isAnswer(err error) bool {
	return err == nil || errors.Is(err, ethereum.NotFound) || isNodeError(err)
}

// isNodeError tells whether err was sent by the node, and is not a failure to reach it.
func isNodeError(err error) bool {
	var nodeErr rpc.Error
	return errors.As(err, &nodeErr)
}

// withoutURL keeps a node's URL out of an error, because it may hold an access token.
func withoutURL(err error) error {
	var urlErr *url.Error
	if errors.As(err, &urlErr) {
		return fmt.Errorf("no node answers: %w", urlErr.Err)
	}
	return err
}
