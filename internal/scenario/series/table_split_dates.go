package series

import (
	"slices"
	"strings"
)

// Some tables have no cell that is a date. These are rewritten, and then read as any other.
//
//	Year,Month,Day,Hour,Minute,GHI
//	2019,5,14,0,30,0

var (
	yearWords   = newVocabulary(`year yr yyyy jahr annee an ano anno jaar ar vuosi`)
	monthWords  = newVocabulary(`month mon mo mm m monat mois mes mese maand manad maned kuukausi`)
	dayWords    = newVocabulary(`day dd dy d tag jour dia giorno dag paiva`)
	hourWords   = newVocabulary(`hour hr hh stunde heure hora ora uur timme tunti`)
	minuteWords = newVocabulary(`minute minutes min mi minuto minuut minut minutt minuutti`)
)

// datePartEndings may follow one of those words in a header.
var datePartEndings = []string{"", "of month", "of day", "of hour", "number", "num", "no", "nr", "local", "lst"}

// maxPreambleRows is how far down a header is looked for.
const maxPreambleRows = 60

// splitDate is where a header has the parts of a date.
type splitDate struct {
	headerRow int
	year      int
	month     int
	day       int
	hour      int // noColumn if there is none, as for minute
	minute    int
}

func hasSplitDates(sheet *Sheet) bool {
	_, found := findSplitDate(sheet.Rows)
	return found
}

// findSplitDate leaves a table alone if it has a whole date too.
func findSplitDate(rows []Row) (splitDate, bool) {
	for i := 0; i+1 < min(len(rows), maxPreambleRows); i++ {
		if !looksLikeHeader(rows[i]) {
			continue
		}
		find := func(names vocabulary) int { return findLikelyDatePart(rows[i].Cells, names) }
		parts := splitDate{headerRow: i, year: find(yearWords)}
		if parts.year == noColumn {
			continue
		}
		parts.month = find(monthWords)
		parts.day = find(dayWords)
		parts.hour = find(hourWords)
		parts.minute = findDatePart(rows[i].Cells, minuteWords) // "Min load" is a minimum
		if parts.month != noColumn && parts.day != noColumn {
			return parts, !hasWholeDates(rows[i+1:])
		}
	}
	return splitDate{}, false
}

// findDatePart gives the first header that is one of the names, or noColumn. "Hour (UTC)" and "Day of
// month" count too, but "Day type" and "Min kW" do not.
func findDatePart(header []string, names vocabulary) int {
	return slices.IndexFunc(header, func(cell string) bool {
		words := plainWords(bracketedText.ReplaceAllString(cell, " "))
		_, hasUnit := unitInHeader(cell)
		if len(words) == 0 || !names.has(words[0]) || hasUnit {
			return false
		}
		rest := strings.Join(words[1:], " ")
		return slices.Contains(datePartEndings, rest) || roleOf(rest) != noRole || zoneInHeader(rest) != nil
	})
}

// findLikelyDatePart falls back on a header with any second word, such as "Heure locale".
func findLikelyDatePart(header []string, names vocabulary) int {
	column := findDatePart(header, names)
	if column != noColumn {
		return column
	}
	return slices.IndexFunc(header, func(cell string) bool {
		words := plainWords(cell)
		return len(words) == 2 && names.has(words[0])
	})
}

// hasWholeDates tells whether most rows have a date.
func hasWholeDates(rows []Row) bool {
	return 2*len(voteOnTimeCells(rows).rows) > len(sampleOf(rows))
}

// joinSplitDates puts the date where the year was, and the time of day where the hour was. An
// hour with no minute stays a number, which may count from 0 or from 1.
func joinSplitDates(sheet *Sheet) (*table, error) {
	parts, _ := findSplitDate(sheet.Rows)
	hasClock := parts.hour != noColumn && parts.minute != noColumn
	emptied := []int{parts.month, parts.day}
	if hasClock {
		emptied = append(emptied, parts.minute)
	}

	rows := slices.Clone(sheet.Rows)
	header := rows[parts.headerRow].Cells
	for i := parts.headerRow; i < len(rows); i++ {
		row := rows[i]
		isHeader := slices.Equal(row.Cells, header)
		if !isHeader && !startsWithDigit(row.Cell(parts.year)) {
			continue
		}
		cells := slices.Clone(row.Cells)
		if !isHeader {
			cells[parts.year] = parts.dateOf(row)
		}
		if !isHeader && hasClock && parts.hour < len(cells) {
			cells[parts.hour] = row.Cell(parts.hour) + ":" + twoDigits(row.Cell(parts.minute))
		}
		for _, column := range emptied {
			if column < len(cells) {
				cells[column] = ""
			}
		}
		rows[i].Cells = cells
	}
	return findTable(sheet, rows)
}

func (p splitDate) dateOf(row Row) string {
	if startsWithDigit(row.Cell(p.month)) {
		return row.Cell(p.year) + "-" + twoDigits(row.Cell(p.month)) + "-" + twoDigits(row.Cell(p.day))
	}
	return row.Cell(p.day) + " " + row.Cell(p.month) + " " + row.Cell(p.year)
}

func twoDigits(number string) string {
	return strings.Repeat("0", max(0, 2-len(number))) + number
}
