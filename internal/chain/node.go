package chain

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/ethclient"
)

// node is the connection to one URL.
type node struct {
	// url is empty if the node is in this process.
	url string

	lock       sync.Mutex
	connection *ethclient.Client // nil while there is none
	// chainID is 0 until the node has told it on this connection.
	chainID uint64
}

func (n *node) isInProcess() bool {
	return n.url == ""
}

// do makes one request. If wantChainID is not 0, a node of another chain is not asked.
func (n *node) do(ctx context.Context, timeout time.Duration, wantChainID uint64, r request) error {
	attempt, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	connection, err := n.connect(attempt)
	if err != nil {
		return withoutURL(classify(err), n.url)
	}
	err = n.checkChain(attempt, connection, wantChainID)
	if err == nil {
		err = r(attempt, connection)
	}

	err = classify(err)
	if errors.Is(err, ErrNoAnswer) && ctx.Err() == nil {
		n.drop(connection)
	}
	return withoutURL(err, n.url)
}

// connect dials without the lock, so that a node that hangs holds up no caller beyond its own time-out.
func (n *node) connect(ctx context.Context) (*ethclient.Client, error) {
	known, _ := n.state()
	if known != nil {
		return known, nil
	}
	fresh, err := ethclient.DialContext(ctx, n.url)
	if err != nil {
		return nil, err
	}

	n.lock.Lock()
	defer n.lock.Unlock()
	if n.connection == nil {
		n.connection = fresh
	} else {
		fresh.Close()
	}
	return n.connection, nil
}

func (n *node) state() (connection *ethclient.Client, chainID uint64) {
	n.lock.Lock()
	defer n.lock.Unlock()
	return n.connection, n.chainID
}

func (n *node) checkChain(ctx context.Context, connection *ethclient.Client, want uint64) error {
	_, known := n.state()
	if want == 0 || known == want {
		return nil
	}
	id, err := connection.ChainID(ctx)
	if err != nil {
		return err
	}
	if id.Uint64() != want {
		return elsewhere("the node is on chain %d, and the community on chain %d", id, want)
	}

	n.lock.Lock()
	defer n.lock.Unlock()
	n.chainID = want
	return nil
}

// drop closes a connection that has failed, unless another caller has replaced it.
func (n *node) drop(failed *ethclient.Client) {
	n.lock.Lock()
	defer n.lock.Unlock()
	if n.connection == failed && !n.isInProcess() {
		failed.Close()
		n.connection = nil
		n.chainID = 0
	}
}

func (n *node) close() {
	connection, _ := n.state()
	if connection != nil {
		connection.Close()
	}
}
