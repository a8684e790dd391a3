package pandapower

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// frame is a pandas DataFrame in its "split" layout. A cell is nil, a bool, a json.Number, a string, or a nested value.
type frame struct {
	Columns []any   `json:"columns"`
	Index   []any   `json:"index"`
	Data    [][]any `json:"data"`
}

// table is what the rows of one table share.
type table struct {
	doc  *document
	name string
	// columns gives each column's position in a row.
	columns map[string]int
}

func decodeFrame(entry json.RawMessage) (frame, error) {
	decoder := json.NewDecoder(bytes.NewReader(unwrap(entry)))
	decoder.UseNumber()

	var f frame
	err := decoder.Decode(&f)
	var syntaxErr *json.SyntaxError
	if errors.As(err, &syntaxErr) {
		return frame{}, fmt.Errorf("is not valid JSON at its byte %d: %w", syntaxErr.Offset, err)
	}
	if err != nil || f.Columns == nil || f.Data == nil {
		return frame{}, errors.New("is not a whole table with the lists columns, index and data")
	}
	if len(f.Index) != len(f.Data) {
		return frame{}, fmt.Errorf("has %d indexes for %d rows", len(f.Index), len(f.Data))
	}
	return f, nil
}

// rows are those of a table, in the file's order. There are none if the table is missing or faulty.
func (d *document) rows(name string) []row {
	entry, ok := d.entries[name]
	if !ok {
		return nil
	}
	rows, err := d.decodeRows(name, entry)
	if err != nil {
		d.fail(name, "the table %s %v", input.Clip(name), err)
	}
	return rows
}

func (d *document) decodeRows(name string, entry json.RawMessage) ([]row, error) {
	f, err := decodeFrame(entry)
	if err != nil {
		return nil, err
	}

	t := &table{doc: d, name: name, columns: map[string]int{}}
	for position, label := range f.Columns {
		column := fmt.Sprint(label)
		if _, ok := t.columns[column]; ok {
			return nil, fmt.Errorf("has the column %s twice", spell(label))
		}
		t.columns[column] = position
	}

	rows := make([]row, len(f.Data))
	taken := map[int]bool{}
	for i, cells := range f.Data {
		index, ok := wholeNumber(f.Index[i])
		switch {
		case !ok:
			return nil, fmt.Errorf("has the index %s, which is not a whole number", spell(f.Index[i]))
		case taken[index]:
			return nil, fmt.Errorf("has the index %d twice", index)
		case len(cells) != len(f.Columns):
			return nil, fmt.Errorf("has %d columns, but %d cells at index %d", len(f.Columns), len(cells), index)
		}
		taken[index] = true
		rows[i] = row{table: t, index: index, cells: cells}
	}
	return rows, nil
}
