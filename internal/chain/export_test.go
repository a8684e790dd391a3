package chain

import "time"

// ShortenWaits spares a test the long time-outs.
func (c *Client) ShortenWaits() {
	c.waits = waits{lost: 300 * time.Millisecond, overdue: 500 * time.Millisecond}
}

// PauseAfter is the follower's pace.
var PauseAfter = pauseAfter
