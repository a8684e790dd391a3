package series

// sheetFormats are those whose rows have no stamps that findTable could find. Each is
// recognised by its sheet, and makes its own table.
var sheetFormats = []struct {
	matches func(*Sheet) bool
	rewrite func(*Sheet) (*table, error)
}{
	{isEPW, rewriteEPW},
	{isNEM, rewriteNEM12},
	{hasSplitDates, joinSplitDates},
	{hasSerialDates, spellOutSerialDates},
}

// tableFormats are recognised by their table, and describe only what that leaves unsaid. The
// first that matches is taken. A file that matches none is a plain table.
var tableFormats = []struct {
	matches  func(*table) bool
	describe func(*table, *layout)
}{
	{isMeteoSwiss, describeMeteoSwiss},
	{isPVGIS, describePVGIS},
	{isOpenMeteo, describeOpenMeteo},
	{isTMY3, describeTMY3},
	{isNSRDB, describeNSRDB},

	{isENTSOE, describeENTSOE},
	{isSMARD, describeSMARD},
	{isEnergyCharts, describeEnergyCharts},
	{isOctopus, describeOctopus},
	{isTibber, describeTibber},

	{isHomeAssistant, describeHomeAssistant},
	{isAusgrid, describeAusgrid},
	{isDatadis, describeDatadis},
	{isEnedis, describeEnedis},
	{isERedes, describeERedes},
	{isFluvius, describeFluvius},
	{isNetzNOE, describeNetzNOE},
	{isGridmoot, describeGridmoot},
}

// recognise finds a sheet's table, and what its format says about it. It does so once.
func (s *Sheet) recognise() (*table, error) {
	if s.table == nil && s.tableErr == nil {
		s.table, s.tableErr = s.makeTable()
	}
	return s.table, s.tableErr
}

func (s *Sheet) makeTable() (*table, error) {
	t, err := s.findAnyTable()
	if err != nil {
		return nil, err
	}
	if s.keys != nil {
		describeJSON(t, t.layout)
	}
	for _, format := range tableFormats {
		if format.matches(t) {
			format.describe(t, t.layout)
			break
		}
	}
	if hasRowForEachDay(t) {
		return unfoldDays(t)
	}
	return t, t.findGroups()
}

func (s *Sheet) findAnyTable() (*table, error) {
	for _, format := range sheetFormats {
		if format.matches(s) {
			return format.rewrite(s)
		}
	}
	return findTable(s, s.Rows)
}
