package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/fetch"
	"github.com/gridmoot/gridmoot/internal/scenario/pandapower"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
)

// maxKeptFiles is more than a scenario's weather, prices and loads come in. A scenario with
// more has a file for each member, which is needed once, and a year of one takes 10 MB.
const maxKeptFiles = 12

// dataFiles keeps the latest data files and their columns, so that the variants of a
// scenario need not read them again. It is safe for concurrent use.
type dataFiles struct {
	mutex     sync.Mutex
	sheets    map[source]*series.Sheet
	columns   map[columnID]*series.Series
	names     map[string]series.Columns
	downloads map[source]*download
	networks  map[string]*pandapower.File
	// kept are the sheets that are not downloads, the oldest first.
	kept []source
}

// download is a file from a server. It becomes the last good copy once a scenario has been built with it.
type download struct {
	request fetch.Request
	wait    time.Duration
	// unkept is what has come, until it is kept or refused.
	unkept []byte
	// trouble, if not nil, is why the last good copy is used in its place.
	trouble error
}

func newDataFiles() *dataFiles {
	return &dataFiles{
		sheets:    map[source]*series.Sheet{},
		columns:   map[columnID]*series.Series{},
		names:     map[string]series.Columns{},
		downloads: map[source]*download{},
		networks:  map[string]*pandapower.File{},
	}
}

func (d *dataFiles) column(id columnID) (*series.Series, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if column, known := d.columns[id]; known {
		return column, nil
	}

	sheet, err := d.sheet(id.source)
	if err != nil {
		return nil, err
	}
	column, err := sheet.Series(id.options)
	if err != nil {
		return nil, err
	}
	d.columns[id] = column
	return column, nil
}

func (d *dataFiles) columnNames(path string) (series.Columns, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if names, known := d.names[path]; known {
		return names, nil
	}

	sheet, err := d.sheet(source{path: path})
	if err != nil {
		return series.Columns{}, err
	}
	names, err := sheet.Columns()
	if err != nil {
		return series.Columns{}, err
	}
	d.names[path] = names
	return names, nil
}

// network reads a pandapower file. Variants share the result, so it must not be changed.
func (d *dataFiles) network(path string) (*pandapower.File, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.networks[path] == nil {
		file, err := pandapower.Read(path)
		if err != nil {
			return nil, err
		}
		d.networks[path] = file
	}
	return d.networks[path], nil
}

// sheet must be called with the mutex held.
func (d *dataFiles) sheet(from source) (*series.Sheet, error) {
	if d.sheets[from] == nil {
		sheet, err := d.open(from)
		if err != nil {
			return nil, err
		}
		d.sheets[from] = sheet
		d.makeRoomFor(from)
	}
	return d.sheets[from], nil
}

// makeRoomFor forgets the oldest file if there are too many. A download stays, as it may differ the next time.
func (d *dataFiles) makeRoomFor(newest source) {
	if d.downloads[newest] != nil {
		return
	}
	d.kept = append(d.kept, newest)
	if len(d.kept) > maxKeptFiles {
		d.forget(d.kept[0])
		d.kept = d.kept[1:]
	}
}

func (d *dataFiles) forget(from source) {
	delete(d.sheets, from)
	maps.DeleteFunc(d.columns, func(id columnID, _ *series.Series) bool { return id.source == from })
}

func (d *dataFiles) open(from source) (*series.Sheet, error) {
	wanted := d.downloads[from]
	if wanted == nil {
		return series.Open(from.path)
	}

	name := wanted.request.Name()
	if wanted.trouble == nil {
		data, err := wanted.request.Get(context.Background(), wanted.wait)
		if err == nil {
			wanted.unkept = data
			return series.Parse(name, data)
		}
		wanted.trouble = fmt.Errorf("cannot fetch %s: %w", name, err)
	}
	if _, err := os.Stat(from.path); err != nil {
		return nil, fmt.Errorf("%w; there is no earlier copy", wanted.trouble)
	}
	return series.Open(from.path)
}

// expect says how a source is downloaded, if it is needed.
func (d *dataFiles) expect(from source, request fetch.Request, wait time.Duration) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.downloads[from] == nil {
		d.downloads[from] = &download{request: request, wait: cmp.Or(wait, fetch.UsualWait)}
	}
}

// refuse drops a download that has not been kept, so that the last good copy takes its place. It tells whether it did.
func (d *dataFiles) refuse(from source, cause error) bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	refused := d.downloads[from]
	if refused == nil || refused.unkept == nil {
		return false
	}

	refused.unkept = nil
	refused.trouble = fmt.Errorf("what came from %s cannot be used (%w)", refused.request.Name(), cause)
	d.forget(from)
	return true
}

// keep makes a download the last good copy. The error says why it is not that.
func (d *dataFiles) keep(from source) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	good := d.downloads[from]
	switch {
	case good == nil:
		return nil
	case good.trouble != nil:
		return fmt.Errorf("%w; using the last good copy, %s", good.trouble, from.path)
	case good.unkept == nil:
		return nil
	}

	data := good.unkept
	good.unkept = nil
	err := errors.Join(os.MkdirAll(filepath.Dir(from.path), 0o700), safefile.Write(from.path, data, 0o600))
	if err != nil {
		return fmt.Errorf("cannot keep a copy of %s: %w", good.request.Name(), err)
	}
	return nil
}
