package series

import (
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// timeWords name a key or a column that holds a time.
var timeWords = newVocabulary(`
	*time* date* datum zeit* unix epoch ts t start* end from to until fecha data horodate tijd* giorno day hour*`)

// Unix times from 2001 to 2065, in seconds. The same in milliseconds are a thousand times as large.
const (
	minUnixSeconds = 1e9
	maxUnixSeconds = 3e9
)

// jsonCell is a simple value as a table's cell. A Unix time is spelled out, if its key says that it is one.
func jsonCell(value gjson.Result, isTime bool) string {
	cell := value.Raw
	if value.Type != gjson.Number {
		cell = value.String()
	}
	if !isTime || !isPlainNumber(cell) && value.Type != gjson.Number {
		return cell
	}
	for _, seconds := range []float64{value.Float(), value.Float() / 1000} {
		if seconds >= minUnixSeconds && seconds < maxUnixSeconds {
			return time.Unix(int64(seconds), 0).UTC().Format(time.RFC3339)
		}
	}
	return cell
}

func isJSONStamp(key string, value gjson.Result) bool {
	cell := jsonCell(value, timeWords.isIn(key))
	return value.Type != gjson.JSON && !isAllDigits(cell) && isStamp(cell)
}

// forEachField visits the simple values of an object. Those of an object inside it have keys such as "price.total".
func forEachField(object gjson.Result, prefix string, visit func(key string, value gjson.Result)) {
	object.ForEach(func(key, value gjson.Result) bool {
		name := prefix + input.Clip(key.String())
		if value.IsObject() {
			forEachField(value, name+".", visit)
		} else if !value.IsArray() {
			visit(name, value)
		}
		return true
	})
}

// isRecord tells an object with a time in it, and no list of further objects.
func isRecord(value gjson.Result) bool {
	if !value.IsObject() {
		return false
	}
	hasStamp := false
	forEachField(value, "", func(key string, field gjson.Result) {
		hasStamp = hasStamp || isJSONStamp(key, field)
	})
	return hasStamp && !holdsRecords(value)
}

func holdsRecords(object gjson.Result) bool {
	holds := false
	object.ForEach(func(_, field gjson.Result) bool {
		holds = field.IsArray() && isRecord(firstOf(field)) || field.IsObject() && holdsRecords(field)
		return !holds
	})
	return holds
}

// addRecords makes a sheet with a column for each key that some record has.
func (r *jsonReader) addRecords(list gjson.Result, name string) error {
	sheet, err := r.newSheet(name, list)
	if err != nil {
		return err
	}
	var header []string
	var isTime []bool
	columns := map[string]int{}

	list.ForEach(func(_, item gjson.Result) bool {
		cells := make([]string, len(header))
		forEachField(item, "", func(key string, value gjson.Result) {
			column, known := columns[key]
			if !known {
				column = len(header)
				columns[key] = column
				header = append(header, key)
				isTime = append(isTime, timeWords.isIn(key))
				cells = append(cells, "")
			}
			cells[column] = jsonCell(value, isTime[column])
		})
		err = r.addRow(sheet, item, cells)
		return err == nil
	})
	sheet.Rows[0].Cells = header
	return err
}

// jsonList is a list of simple values, with its name.
type jsonList struct {
	name string
	list gjson.Result
}

// listsIn gives an object's lists of simple values. Energy-Charts puts some a level down, each
// as an object with a name and data.
func listsIn(object gjson.Result) []jsonList {
	var lists []jsonList
	object.ForEach(func(key, value gjson.Result) bool {
		switch {
		case !value.IsArray() || !firstOf(value).Exists():
		case firstOf(value).Type != gjson.JSON:
			lists = append(lists, jsonList{name: key.String(), list: value})
		case firstOf(value).Get("data").IsArray() && firstOf(firstOf(value).Get("data")).Type != gjson.JSON:
			for _, item := range value.Array() {
				lists = append(lists, jsonList{name: item.Get("name").String(), list: item.Get("data")})
			}
		}
		return true
	})
	return lists
}

// addParallelLists makes a sheet of an object's list of times and the lists beside it, if it has those.
func (r *jsonReader) addParallelLists(object gjson.Result, name string, units gjson.Result) error {
	lists := listsIn(object)
	timesAt := slices.IndexFunc(lists, func(l jsonList) bool { return isJSONStamp(l.name, firstOf(l.list)) })
	if timesAt < 0 || len(lists) < 2 {
		return nil
	}
	sheet, err := r.newSheet(name, object)
	if err != nil {
		return err
	}

	count := lengthOf(lists[timesAt].list)
	if count > r.rowsLeft || count*len(lists) > r.cellsLeft {
		return tooManyRows(r.path)
	}
	times := lists[timesAt].list.Array()
	rows := make([][]string, len(times))
	unitNames := units.Map()
	for _, l := range lists {
		if lengthOf(l.list) != count {
			return input.Errorf(r.path, r.lineOf(l.list),
				"%q has %d values for %d times", input.Clip(l.name), lengthOf(l.list), count)
		}
		isTime := timeWords.isIn(l.name)
		for i, value := range l.list.Array() {
			rows[i] = append(rows[i], jsonCell(value, isTime))
		}

		header := l.name
		if unitName, ok := unitNames[l.name]; ok && !isTime {
			header += " (" + unitName.String() + ")"
		}
		sheet.Rows[0].Cells = append(sheet.Rows[0].Cells, header)
	}

	for i, cells := range rows {
		if err := r.addRow(sheet, times[i], cells); err != nil {
			return err
		}
	}
	return nil
}

// lengthOf counts a list's items without holding them in memory. It is 0 for anything but a list.
func lengthOf(list gjson.Result) int {
	if !list.IsArray() {
		return 0
	}
	return int(list.Get("#").Int())
}
