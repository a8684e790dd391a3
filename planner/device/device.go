package device

import "github.com/gridmoot/gridmoot/planner"

// Label names a device. A device embeds it to get its Name method.
type Label string

// Name implements planner.Device.
func (l Label) Name() string {
	return string(l)
}

// partName is the name of a part within a whole. A whole with no name adds nothing.
func partName(whole, part string) string {
	if whole == "" {
		return part
	}
	return whole + "." + part
}

// addPartMisses adds the misses of one part of a device, under that part's name.
func addPartMisses(out *planner.Outcome, part string, misses []planner.Miss) {
	for _, miss := range misses {
		miss.Limit = partName(part, miss.Limit)
		out.Misses = append(out.Misses, miss)
	}
}

// stateless gives a Start method to a device that remembers nothing.
type stateless struct{}

// Start implements planner.Device.
func (stateless) Start(*planner.Calendar) planner.State {
	return nil
}

// endTargetsHold tells whether a slot must meet the targets for the end of a
// plan. None must while the day is lived; see planner.Model.Live.
func endTargetsHold(m *planner.Model, slot int) bool {
	return slot == m.End-1 && !m.Live
}

// shareOfSlot is how much of its slot a moment takes.
func shareOfSlot(at planner.Moment) float64 {
	return float64(at.Length) / float64(at.Calendar.Step())
}
