package scenario

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/fetch"
)

// fetchedDir, beside the scenario, holds the last good copy of each download.
const fetchedDir = "fetched"

// urlKeys can take the place of the key file.
var urlKeys = shape{
	textField("url", "Where to download the file; ${NAME} is an environment variable").optional(),
	customField("headers", "HTTP headers for url; ${NAME} is an environment variable",
		jsonSchema{"type": "object", "additionalProperties": textSchema()}).optional(),
}

// source is a data file, on disk or on a server.
type source struct {
	// path is that of the file, or of a download's last good copy.
	path string
	// url is empty for a file on disk. Its dates are filled in, and its variables are not.
	url string
}

// sourceKey is the key that names o's data file.
func (o object) sourceKey() string {
	if o.has("url") {
		return "url"
	}
	return "file"
}

func (o object) hasSource() bool {
	return o.has(o.sourceKey())
}

// sourceOf finds the data file that o names.
func (b *builder) sourceOf(o object) source {
	if b.endsGlance(o) {
		return source{}
	}
	if !o.has("url") {
		o.refuse("goes with url", "headers")
		if !o.has("file") {
			o.fail("file is missing, and so is url")
		}
		return source{path: b.dataPath(o)}
	}
	o.refuse("cannot be given with url", "file")
	b.out.IsFetched = true

	request := fetch.Request{URL: o.text("url"), Headers: readHeaders(o)}
	// fmt sorts a map's keys, so the name stays the same from day to day.
	const nameBytes = 8
	hash := sha256.Sum256(fmt.Append(nil, request))
	path := filepath.Join(filepath.Dir(b.path), fetchedDir, fmt.Sprintf("%x", hash[:nameBytes]))

	firstDay, endDay := b.daysToRead()
	lastDay := b.calendar.Day(b.out.horizonEnd(endDay-1) - 1)
	request = request.On(b.calendar.Date(firstDay), b.calendar.Date(lastDay))
	found := source{path: path, url: request.URL}
	b.file.data.expect(found, request, b.variant.FetchWait)
	return found
}

func readHeaders(o object) map[string]string {
	if !o.has("headers") {
		return nil
	}
	n := o.values["headers"]
	if n.Kind != yaml.MappingNode {
		o.failKey("headers", "headers must be names with their values, not %s", describe(n))
		return nil
	}

	headers := map[string]string{}
	for i := 0; i < len(n.Content); i += 2 {
		name := resolve(n.Content[i])
		value := resolve(n.Content[i+1])
		if name.Kind != yaml.ScalarNode || value.Kind != yaml.ScalarNode {
			o.failAt(value, "a header's value must be a text; put one with ${NAME} in quotes")
		}
		headers[name.Value] = value.Value
	}
	return headers
}

// HasURL tells whether the file names a download anywhere.
func (f *File) HasURL() bool {
	return mentions(f.root, "url")
}
