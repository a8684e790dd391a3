package doctor

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

const (
	// nodeWait is the time that one node has for all of its answers.
	nodeWait = 10 * time.Second
	// maxBlocksBehind allows for the blocks that come while the nodes are asked one after the other.
	maxBlocksBehind = 10
	// maxSkew is well inside the usual patience of 5 seconds, and above the whole seconds that servers tell.
	maxSkew = 2 * time.Second
)

// checkNodes is false if no node can be used. wantChainID is 0 if it is not known.
func (e *exam) checkNodes(ctx context.Context, wantChainID uint64) bool {
	urls := e.folder.RPC
	if _, err := chain.Dial(urls...); err != nil {
		e.fail("node", err.Error(), "Correct rpc in settings.json.")
		return false
	}

	states := make([]nodeState, len(urls))
	var usable []string
	var highest uint64
	for i, nodeURL := range urls {
		states[i] = readNode(ctx, nodeURL)
		if states[i].err == nil && (wantChainID == 0 || states[i].chainID == wantChainID) {
			usable = append(usable, nodeURL)
			highest = max(highest, states[i].head)
		}
	}

	// One node that is down is no problem while another serves.
	report := e.fail
	if len(usable) > 0 {
		report = e.warn
	}
	for i, state := range states {
		name := fmt.Sprintf("node %d (%s)", i+1, hostOf(urls[i]))
		switch {
		case state.err != nil:
			report("node", fmt.Sprintf("%s: %v", name, state.err),
				"Start it, or open its port to this machine, or correct rpc in settings.json.")
		case wantChainID != 0 && state.chainID != wantChainID:
			report("chain ID", fmt.Sprintf("%s is on chain %d, and the community on chain %d",
				name, state.chainID, wantChainID), "Put a node of the community's chain in rpc in settings.json.")
		case state.head+maxBlocksBehind < highest:
			e.warn("node", fmt.Sprintf("%s is %d blocks behind another", name, highest-state.head),
				"It has stalled, or is still catching up. It is not used meanwhile.")
		default:
			e.ok("node", "%s is at block %d of the chain with ID %d", name, state.head, state.chainID)
		}
	}

	if len(usable) > 0 {
		e.checkClock(ctx, usable[0])
	}
	return len(usable) > 0
}

type nodeState struct {
	chainID uint64
	head    uint64
	err     error
}

func readNode(ctx context.Context, nodeURL string) nodeState {
	ctx, cancel := context.WithTimeout(ctx, nodeWait)
	defer cancel()
	client, err := chain.Dial(nodeURL)
	if err != nil {
		return nodeState{err: err}
	}
	defer client.Close()

	id, err := client.ID(ctx)
	if err != nil {
		return nodeState{err: err}
	}
	head, err := client.Head(ctx)
	if err != nil {
		return nodeState{err: err}
	}
	return nodeState{chainID: id.Uint64(), head: head.Number.Uint64()}
}

// hostOf leaves out the parts of a valid URL that may hold a token.
func hostOf(nodeURL string) string {
	parsed, _ := url.Parse(nodeURL)
	return parsed.Host
}

// checkClock asks the node's web server for the time. A block's time would not do: that of a development chain stands
// still or runs ahead.
func (e *exam) checkClock(ctx context.Context, nodeURL string) {
	const advice = "Switch time synchronisation on, as with timedatectl set-ntp true"
	skew, uncertainty, err := readSkew(ctx, nodeURL)
	switch {
	case err != nil:
		e.warn("clock", "the node does not tell the time, so the clock is not checked", advice+".")
	case skew.Abs() > maxSkew+uncertainty:
		direction := "ahead of"
		if skew < 0 {
			direction = "behind"
		}
		e.fail("clock", fmt.Sprintf("this machine is %v %s the node's", skew.Abs().Round(time.Second), direction),
			advice+", on both machines.")
	default:
		e.ok("clock", "within %v of the node's", (maxSkew + uncertainty).Round(time.Second))
	}
}

// readSkew is how far this machine's clock is ahead of a server's, give or take the uncertainty.
func readSkew(ctx context.Context, nodeURL string) (skew, uncertainty time.Duration, err error) {
	ctx, cancel := context.WithTimeout(ctx, nodeWait)
	defer cancel()
	if strings.HasPrefix(nodeURL, "ws") {
		nodeURL = "http" + strings.TrimPrefix(nodeURL, "ws")
	}
	// Any answer has the date, even a refusal.
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, nodeURL, nil)
	if err != nil {
		return 0, 0, err
	}

	asked := time.Now()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, 0, err
	}
	uncertainty = time.Since(asked) / 2
	_ = response.Body.Close()

	// The server drops the fraction of a second.
	told, err := http.ParseTime(response.Header.Get("Date"))
	return asked.Add(uncertainty).Sub(told.Add(time.Second / 2)), uncertainty, err
}
