package series

import (
	"slices"
	"time"
)

// zoneClocks spares most rows a look into the zone's rules. It remembers a stretch of wall
// times that have one offset.
type zoneClocks struct {
	zone          *time.Location
	from          time.Time
	until         time.Time
	offsetSeconds int
}

// steadyOffset reports false within a day of a clock change.
func (c *zoneClocks) steadyOffset(wall time.Time) (offsetSeconds int, ok bool) {
	if !c.holds(wall) {
		// A wall time is less than a day from its instant, so a day's margin makes up for the difference.
		local := wall.In(c.zone)
		start, end := local.ZoneBounds()
		if end.IsZero() {
			end = time.Date(maxYear+2, time.January, 1, 0, 0, 0, 0, time.UTC)
		}
		c.from = start.Add(oneDay)
		c.until = end.Add(-oneDay)
		_, c.offsetSeconds = local.Zone()
	}
	return c.offsetSeconds, c.holds(wall)
}

func (c *zoneClocks) holds(wall time.Time) bool {
	return wall.After(c.from) && wall.Before(c.until)
}

// endInstantsIn is instantsIn for the end of an interval. The instant of a clock change may be
// written by the clock before it or by the clock after it.
func endInstantsIn(zone *time.Location, wall time.Time) []time.Time {
	found := instantsIn(zone, wall)
	for _, justBefore := range instantsIn(zone, wall.Add(-time.Second)) {
		found = append(found, justBefore.Add(time.Second))
	}
	slices.SortFunc(found, time.Time.Compare)
	return slices.CompactFunc(found, time.Time.Equal)
}

// instantsIn lists when a zone's clocks show a wall time. That is never in the hour that
// they skip in spring, and twice in the hour that they repeat in autumn.
func instantsIn(zone *time.Location, wall time.Time) []time.Time {
	var found []time.Time
	// Near a clock change, the offset is either that of the day before or of the day after.
	for _, shift := range []time.Duration{-oneDay, oneDay} {
		_, offset := wall.Add(shift).In(zone).Zone()
		instant := atOffset(wall, offset)
		_, offsetThen := instant.In(zone).Zone()
		if offsetThen == offset && !slices.ContainsFunc(found, instant.Equal) {
			found = append(found, instant)
		}
	}
	return found
}

// atOffset is the instant at which a clock with that offset from UTC shows a wall time.
func atOffset(wall time.Time, offsetSeconds int) time.Time {
	return wall.Add(-time.Duration(offsetSeconds) * time.Second)
}
