package devchain

import (
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/log"
)

// arrivalBuffer lets the pool announce a burst of transactions without waiting for each to be noticed.
const arrivalBuffer = 64

// sealOnDemand makes blocks whenever transactions arrive, until the chain is closed. It takes two goroutines, because
// sealing waits for the pool, and the pool waits for its subscribers.
func (c *Chain) sealOnDemand() {
	arrivals := make(chan core.NewTxsEvent, arrivalBuffer)
	subscription := c.backend.TxPool().SubscribeTransactions(arrivals, true)
	sealWanted := make(chan struct{}, 1)

	c.workers.Go(func() {
		defer close(sealWanted)
		defer subscription.Unsubscribe()
		c.noticeArrivals(arrivals, sealWanted)
	})
	c.workers.Go(func() {
		defer reportDatabasePanic()
		for range sealWanted {
			c.sealWaiting()
		}
	})
}

// noticeArrivals asks for a seal after each arrival, and never waits for one.
func (c *Chain) noticeArrivals(arrivals <-chan core.NewTxsEvent, sealWanted chan<- struct{}) {
	for {
		select {
		case <-c.stop:
			return
		case <-arrivals:
		}

		select {
		case sealWanted <- struct{}{}:
		default: // one has been asked for already
		}
	}
}

// sealWaiting makes blocks until no transaction is waiting, or a block takes none of those that are.
func (c *Chain) sealWaiting() {
	c.sealing.Lock()
	defer c.sealing.Unlock()

	for c.hasWaitingTransactions() {
		header := c.backend.BlockChain().GetHeaderByHash(c.beacon.Commit())

		// geth keeps its last writes in memory, where a kill would lose them.
		if err := c.backend.ChainDb().SyncKeyValue(); err != nil {
			log.Error("Cannot write a block to disk", "err", err)
			return
		}
		if header == nil || header.GasUsed == 0 {
			return
		}
	}
}

// hasWaitingTransactions first lets the pool catch up with the latest block. That fails once the pool has stopped.
func (c *Chain) hasWaitingTransactions() bool {
	pool := c.backend.TxPool()
	if err := pool.Sync(); err != nil {
		return false
	}
	runnable, _ := pool.Stats()
	return runnable > 0
}

// Pause stops sealing until resume is called, which must happen before Close.
func (c *Chain) Pause() (resume func()) {
	c.sealing.Lock()
	return c.sealing.Unlock
}

// DropBlocksAfter takes the chain back to a block, as a reorganisation does. The later transactions are forgotten.
func (c *Chain) DropBlocksAfter(number uint64) error {
	c.sealing.Lock()
	defer c.sealing.Unlock()

	if err := c.beacon.Fork(c.backend.BlockChain().GetCanonicalHash(number)); err != nil {
		return err
	}
	// The pool takes those transactions back, and must have done so before it is emptied.
	err := c.backend.TxPool().Sync()
	c.beacon.Rollback()
	return err
}
