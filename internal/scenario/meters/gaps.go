package meters

import (
	"math"
	"time"
)

// The ways to fill a gap besides a straight line, as series.Choices names them.
const (
	fillPrevious = "previous"
	fillZero     = "zero"
)

// Gaps counts stretches of slots that had no value, or two different ones.
type Gaps struct {
	Count int
	// Total is their time together.
	Total time.Duration
	// Longest is the length of the one that starts at LongestStart.
	Longest      time.Duration
	LongestStart time.Time
}

func (g *Gaps) add(start time.Time, length time.Duration) {
	g.Count++
	g.Total += length
	if length > g.Longest {
		g.Longest = length
		g.LongestStart = start
	}
}

// handleGaps counts the member's gaps, and fills the short ones if that is asked for.
func (m *Member) handleGaps(options Options) {
	p := m.profile
	for first := 0; first < p.slots(); first++ {
		end := first
		for end < p.slots() && p.isMissing(end) {
			end++
		}
		if end == first {
			continue
		}

		length := time.Duration(end-first) * p.step
		hasNeighbour := end-first < p.slots()
		if options.Fill != "" && length <= options.MaxGap && hasNeighbour {
			fill(p.importKW, first, end, options.Fill)
			fill(p.exportKW, first, end, options.Fill)
			m.Filled.add(p.time(first), length)
		} else {
			m.Open.add(p.time(first), length)
		}
		first = end
	}
}

// fill makes up the missing values from first to before end. At an end of the readings, it goes by the one neighbour.
func fill(values []float64, first, end int, method string) {
	before, after := first-1, end
	if before < 0 {
		before = after
	}
	if after == len(values) {
		after = before
	}

	for slot := first; slot < end; slot++ {
		switch {
		case !math.IsNaN(values[slot]): // only the other direction is missing
		case method == fillZero:
			values[slot] = 0
		case method == fillPrevious || before == after:
			values[slot] = values[before]
		default:
			share := float64(slot-before) / float64(after-before)
			values[slot] = values[before] + share*(values[after]-values[before])
		}
	}
}
