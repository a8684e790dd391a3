package scenario

import (
	_ "embed" // for the built-in community
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// BuiltIn is the commented text of the built-in community.
//
//go:embed builtin.yaml
var BuiltIn string

// NameOf is what reports call the scenario that [Open] finds at a path.
func NameOf(path string) string {
	if path == "" {
		return "built-in community, with synthetic homes, weather and prices"
	}
	return filepath.Base(path)
}

// File is a parsed scenario, from which variants can be built concurrently. They share
// the data files that have been read.
type File struct {
	path string
	root *yaml.Node
	data *dataFiles
}

// Path is what messages call the file.
func (f *File) Path() string {
	return f.path
}

// Load opens and builds a scenario as it is written.
func Load(path string) (*Scenario, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	return f.Build(Variant{})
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

// Parse reads YAML or JSON. Relative file names start from path's folder.
func Parse(path string, data []byte) (*File, error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	root, err := parseYAML(path, text)
	if err != nil {
		return nil, err
	}
	if err := checkSize(path, root); err != nil {
		return nil, err
	}
	return &File{path: path, root: root, data: newDataFiles()}, nil
}
