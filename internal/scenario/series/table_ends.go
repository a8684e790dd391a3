package series

import (
	"slices"
	"time"
)

var localWords = newVocabulary(`local* lokal* ortszeit`)

// editWords head the time at which a row was written, which is no end of its interval.
var editWords = newVocabulary(`update* modified changed created published publish publication geandert aktualisiert`)

// maxZoneDistance is the most by which a local time differs from UTC, with an hour more in
// case one of the two is an interval's end.
const maxZoneDistance = (maxOffsetHours + 1) * time.Hour

// namedField is a timeField with what its header and a typical row say.
type namedField struct {
	timeField
	role   role
	zone   *time.Location // nil if the header names none
	sample span
	// isAbsolute is set for UTC or a stamp with an offset, and isLocal if the header says otherwise.
	isAbsolute bool
	isLocal    bool
}

func (t *table) nameField(field timeField, typical Row) namedField {
	header := t.headerOf(field.date) + " " + t.headerOf(field.clock)
	named := namedField{timeField: field, role: roleOf(header), zone: zoneInHeader(header)}
	named.sample, _ = field.read(newStampReader(), typical)
	named.isAbsolute = named.sample.from.hasOffset || named.zone != nil && named.zone.String() == "UTC"
	named.isLocal = !named.isAbsolute && (named.zone != nil || localWords.isIn(header))
	return named
}

// pickStartAndEnd chooses among a row's times. A second time is the interval's end, or
// else the same time in another zone.
func (t *table) pickStartAndEnd(fields []timeField, typical Row) {
	var named []namedField
	for _, field := range fields {
		named = append(named, t.nameField(field, typical))
	}
	named = preferring(named, func(f namedField) bool { return !editWords.isIn(t.headerOf(f.date)) })
	base := surestField(named)
	t.stamps.start = base.timeField
	t.layout.zone = base.zone
	twin := slices.IndexFunc(named, base.isTwinOf)
	if base.isAbsolute && twin >= 0 {
		t.layout.zoneIsFixed = true
		t.localTwin = &named[twin].timeField
	}
	t.layout.isNotLocal = !base.isAbsolute && slices.ContainsFunc(named, base.differsFromLocal)

	partner, found := partnerOf(base, named)
	switch {
	case !found && base.role == startRole:
		t.layout.stampsAtEnd = inNoColumn
	case !found && base.role == endRole:
		t.layout.stampsAtEnd = inEveryColumn
	case found && base.startsBefore(partner):
		t.stamps.end = partner.timeField
	case found:
		t.stamps.start = partner.timeField
		t.stamps.end = base.timeField
	}
	if found && base.zone == nil {
		t.layout.zone = partner.zone
	}
}

// surestField is the first field, or its twin in UTC, which no clock change makes ambiguous.
func surestField(fields []namedField) namedField {
	for _, field := range fields {
		// A date that the two share is the first one's, and is wrong for the other around midnight.
		hasOwnDate := field.date != fields[0].date
		if field.isAbsolute && !fields[0].isAbsolute && hasOwnDate && field.isTwinOf(fields[0]) {
			return field
		}
	}
	return fields[0]
}

// isTwinOf tells whether two fields are much the same time on the clocks of two zones.
func (f namedField) isTwinOf(other namedField) bool {
	return !f.sharesZoneWith(other) && f.distanceTo(other).Abs() <= maxZoneDistance
}

// differsFromLocal tells whether other is the field's twin in local time, and shows another time.
func (f namedField) differsFromLocal(other namedField) bool {
	return other.isLocal && f.isTwinOf(other) && f.distanceTo(other) != 0
}

func (f namedField) sharesZoneWith(other namedField) bool {
	if f.isAbsolute == other.isAbsolute {
		return f.isLocal == other.isLocal || f.role != other.role
	}
	// In "Start (UTC), End" the zone is named only once.
	unmarked := other
	if other.isAbsolute {
		unmarked = f
	}
	return !unmarked.isLocal && unmarked.role != noRole && f.role != other.role
}

// partnerOf finds the other end of base's interval: by its name, or else as its neighbour.
func partnerOf(base namedField, fields []namedField) (partner namedField, found bool) {
	if base.sample.hasEnd {
		return namedField{}, false
	}
	for _, field := range fields {
		if field.timeField == base.timeField || !base.sharesZoneWith(field) {
			continue
		}
		if field.role != noRole && base.role != noRole && field.role != base.role {
			return field, true
		}
		couldBeEnd := field.role == noRole || field.role != base.role
		if !found && couldBeEnd && field.follows(base.timeField) && base.distanceTo(field) != 0 {
			partner = field
			found = true
		}
	}
	return partner, found
}

func (f namedField) startsBefore(other namedField) bool {
	if f.role != other.role {
		return f.role == startRole || other.role == endRole
	}
	endsAtMidnight := f.date == other.date && other.sample.from.clock == 0
	return f.distanceTo(other) > 0 || endsAtMidnight
}

// distanceTo is how much later the other field is in the typical row. The order of day and
// month is not known yet, so it is the one that puts the two closer.
func (f namedField) distanceTo(other namedField) time.Duration {
	var distances []time.Duration
	for _, order := range []dateOrder{dayFirst, monthFirst} {
		from, _ := f.sample.from.wallTime(order)
		to, _ := other.sample.from.wallTime(order)
		from = atOffset(from, f.sample.from.offsetSeconds)
		to = atOffset(to, other.sample.from.offsetSeconds)
		distances = append(distances, to.Sub(from))
	}
	if distances[1].Abs() < distances[0].Abs() {
		return distances[1]
	}
	return distances[0]
}
