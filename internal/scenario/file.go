package scenario

import (
	"bytes"
	_ "embed" // the built-in community
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// BuiltIn is the commented text of the built-in community.
//
//go:embed builtin.yaml
var BuiltIn string

// File is a parsed scenario, from which variants can be built concurrently.
// It reads each file that it refers to once.
type File struct {
	path string
	root *yaml.Node

	reading sync.Mutex
	sheets  map[string]*series.Sheet
	columns map[columnKey]*series.Series
}

// Open parses a scenario. The empty path is the built-in community.
func Open(path string) (*File, error) {
	if path == "" {
		return Parse("built-in", []byte(BuiltIn))
	}
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Load opens and builds a scenario as it is written.
func Load(path string) (*Scenario, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	return f.Build(Variant{})
}

var yamlFault = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// Parse reads YAML or JSON. Relative file names start from path's folder.
func Parse(path string, data []byte) (*File, error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		text = jsonAsYAML(text)
	}
	var document, second yaml.Node
	stream := yaml.NewDecoder(strings.NewReader(text))
	if err = stream.Decode(&document); errors.Is(err, io.EOF) {
		return nil, input.Errorf(path, 1, "the scenario is empty; gridmoot init writes one to start from")
	}
	if err == nil {
		if err = stream.Decode(&second); err == nil && second.Content[0].Tag != "!!null" {
			return nil, input.Errorf(path, second.Line, "a second YAML document starts here; a scenario is one")
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		line := 1
		if found := yamlFault.FindStringSubmatch(err.Error()); found != nil && found[1] != "" {
			line, _ = strconv.Atoi(found[1])
		}
		return nil, input.Errorf(path, line, "not valid YAML or JSON: %s", input.Clip(yamlFault.ReplaceAllString(err.Error(), "")))
	}
	root := document.Content[0]
	if _, err := (measurer{path, map[*yaml.Node]extent{}}).measure(root, 0); err != nil {
		return nil, err
	}
	return &File{path: path, root: root, sheets: map[string]*series.Sheet{}, columns: map[columnKey]*series.Series{}}, nil
}

var jsonOnly = regexp.MustCompile(`(?i)\\\\|\\/|\t|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`)

// jsonAsYAML respells what JSON allows and the YAML parser does not.
func jsonAsYAML(text string) string {
	return jsonOnly.ReplaceAllStringFunc(text, func(found string) string {
		switch found {
		case `\\`:
			return found
		case `\/`:
			return "/"
		case "\t":
			return " "
		}
		high, _ := strconv.ParseInt(found[2:6], 16, 32)
		low, _ := strconv.ParseInt(found[8:], 16, 32)
		return string(rune(0x10000 + (high-0xd800)<<10 + low - 0xdc00))
	})
}

// extent is a node's size with its aliases written out.
type extent struct{ values, depth int }

type measurer struct {
	path     string
	anchored map[*yaml.Node]extent
}

func (m measurer) measure(n *yaml.Node, depth int) (extent, error) {
	line := n.Line
	n = resolve(n)
	size, known := m.anchored[n]
	if depth+size.depth > maxDepth {
		return size, input.Errorf(m.path, line, "nesting, aliases included, is deeper than the limit of %d", maxDepth)
	}
	if known {
		return size, nil
	}
	size.values = 1
	for _, child := range n.Content {
		inner, err := m.measure(child, depth+1)
		if err != nil {
			return size, err
		}
		size.depth = max(size.depth, inner.depth+1)
		if size.values += inner.values; size.values > maxValues {
			return size, input.Errorf(m.path, child.Line, "with its aliases written out, the scenario is over the limit of %d values", maxValues)
		}
	}
	if n.Anchor != "" {
		m.anchored[n] = size
	}
	return size, nil
}

func encode(n *yaml.Node) ([]byte, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(n), encoder.Close())
	return text.Bytes(), err
}
