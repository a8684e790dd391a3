package series

// format is one publisher's kind of file. It has one of two pairs of functions.
type format struct {
	// Most formats are recognised by the table that the common reader finds, and
	// describe only what that table leaves unsaid.
	matchesTable func(*table) bool
	describe     func(*table, *layout)

	// A format whose rows have no stamps is recognised by its sheet, and makes its
	// own table.
	matchesSheet func(*Sheet) bool
	rewrite      func(*Sheet, *layout) (*table, error)
}

// formats lists every format. The first that matches is taken, but those that match a
// sheet come before all others. A file that matches none is a plain table.
var formats = []format{
	{matchesSheet: isEPW, rewrite: rewriteEPW},
	{matchesTable: isMeteoSwiss, describe: describeMeteoSwiss},
	{matchesTable: isPVGIS, describe: describePVGIS},
	{matchesTable: isOpenMeteo, describe: describeOpenMeteo},
	{matchesTable: isENTSOE, describe: describeENTSOE},
	{matchesTable: isSMARD, describe: describeSMARD},
	{matchesTable: isHomeAssistant, describe: describeHomeAssistant},
	{matchesTable: isEnergyCharts, describe: describeEnergyCharts},
	{matchesTable: isGridmoot, describe: describeGridmoot},
}

// recognise finds a sheet's table, and what its format says about it.
func recognise(sheet *Sheet) (*table, *layout, error) {
	l := plainLayout()
	for _, f := range formats {
		if f.matchesSheet != nil && f.matchesSheet(sheet) {
			t, err := f.rewrite(sheet, l)
			return t, l, err
		}
	}

	t, err := findTable(sheet)
	if err != nil {
		return nil, nil, err
	}
	l.zone = zoneInHeader(t.headerOf(t.stamps.date) + " " + t.headerOf(t.stamps.clock))
	for _, f := range formats {
		if f.matchesTable != nil && f.matchesTable(t) {
			f.describe(t, l)
			return t, l, nil
		}
	}
	describePlain(t, l)
	return t, l, nil
}
