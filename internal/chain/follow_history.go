package chain

import "slices"

// A follower keeps a few older views, so that a reorganisation does not make it read everything again. Together they
// reach back 128 blocks or more, which is beyond the point at which Ethereum's blocks are final.
const (
	keptViews     = 9
	blocksPerView = 16
)

// history is what a follower has read. It never changes.
type history struct {
	// furthest is ahead of the published view while the follower catches up, and behind it after a roll-back.
	furthest *View
	// older are the views to roll back to, oldest first.
	older []*View
}

// with is the history after one more view.
func (h *history) with(view *View) *history {
	next := &history{furthest: view, older: h.older}
	isDue := len(h.older) == 0 || h.furthest.Block >= h.older[len(h.older)-1].Block+blocksPerView
	if isDue && h.furthest.Anchor != (blockID{}) {
		kept := h.older[max(0, len(h.older)+1-keptViews):]
		next.older = append(slices.Clone(kept), h.furthest)
	}
	return next
}

// rolledBack is the history without its furthest view. With no older one, it starts again after firstBlock.
func (h *history) rolledBack(firstBlock uint64) *history {
	if len(h.older) == 0 {
		return &history{furthest: newView(firstBlock)}
	}
	last := len(h.older) - 1
	// The view may have been published before, and a view is published only once.
	return &history{furthest: h.older[last].successor(), older: h.older[:last]}
}
