package series

// "gridmoot series" prints a column in UTC and in the product's units. That output can
// be read again.
//
//	start,value
//	2025-01-15T13:00:00Z,0.09871

func isGridmoot(t *table) bool {
	return len(t.header) == 2 && t.column("start") == 0 && t.column("value") == 1
}

func describeGridmoot(_ *table, l *layout) {
	l.name = "Gridmoot series"
	l.converted = true
}
