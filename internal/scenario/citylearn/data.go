package citylearn

import (
	"bytes"
	"strconv"
	"strings"
	"time"
)

// dataDigits is more than a data set has, and hides the rounding of a scaled column.
const dataDigits = 10

// dataTable is the data file: columns of equal length, with a row for each hour.
type dataTable struct {
	headers []string
	columns [][]float64
}

func (t *dataTable) addColumn(header string, values []float64) {
	t.headers = append(t.headers, header)
	t.columns = append(t.columns, values)
}

func (t *dataTable) rows() int {
	if len(t.columns) == 0 {
		return 0
	}
	return len(t.columns[0])
}

// csv writes the table with the start of each row's hour before it.
func (t *dataTable) csv(firstRow time.Time) []byte {
	var text bytes.Buffer
	text.WriteString("start," + strings.Join(t.headers, ",") + "\n")
	for row := range t.rows() {
		start := firstRow.Add(time.Duration(row) * time.Hour)
		text.WriteString(start.Format(time.RFC3339))
		for _, column := range t.columns {
			text.WriteString("," + strconv.FormatFloat(column[row], 'g', dataDigits, 64))
		}
		text.WriteByte('\n')
	}
	return text.Bytes()
}
