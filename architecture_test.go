// The tests at the top of the repository hold the rules that span all its packages.
package gridmoot_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/gridmoot/gridmoot/"

// layers lists the folders from top to bottom. A package may import from its own layer
// and from those below it. A subfolder is in its parent's layer unless it is listed.
var layers = []string{
	"examples",
	"cmd/gridmoot",
	"internal/step",
	"internal/testnet",
	"internal/study",
	"internal/learn",
	"sim",
	"internal/chain/audit",
	"internal/scenario",
	"internal/results",
	"internal/sharing",
	"internal/physics",
	"agent",
	"internal/tracking",
	"internal/chain",
	"contracts",
	"consensus",
	"internal/physics/network",
	"planner",
	"internal/annual",
	"internal/support",
}

// sourceFile is a parsed Go file. Its path starts at the top of the repository.
type sourceFile struct {
	path      string
	syntax    *ast.File
	positions *token.FileSet
}

func readSources(t *testing.T) []sourceFile {
	t.Helper()
	var files []sourceFile
	positions := token.NewFileSet()
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() && (hidden || entry.Name() == "node_modules") {
			return fs.SkipDir
		}
		if filepath.Ext(name) != ".go" {
			return nil
		}
		syntax, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		files = append(files, sourceFile{path: filepath.ToSlash(name), syntax: syntax, positions: positions})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func (f sourceFile) isTest() bool {
	return strings.HasSuffix(f.path, "_test.go")
}

func (f sourceFile) isIn(folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return within(f.path, folder) })
}

// imports gives the module's own packages by their folders, and others by their full paths.
func (f sourceFile) imports() []string {
	var paths []string
	for _, spec := range f.syntax.Imports {
		full, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		paths = append(paths, strings.TrimPrefix(full, module))
	}
	return paths
}

func within(name, folder string) bool {
	return name == folder || strings.HasPrefix(name, folder+"/")
}

// layerOf is a position in layers, or -1 for a package that is in none.
func layerOf(folder string) int {
	for ; folder != "."; folder = path.Dir(folder) {
		if slices.Contains(layers, folder) {
			return slices.Index(layers, folder)
		}
	}
	return -1
}

func TestImportsPointDown(t *testing.T) {
	for _, file := range readSources(t) {
		if file.isTest() {
			continue
		}
		own := layerOf(path.Dir(file.path))
		if own < 0 {
			t.Errorf("%s is in no layer: add its folder to layers, and to docs/architecture.md", file.path)
		}
		for _, imported := range file.imports() {
			theirs := layerOf(imported)
			if theirs >= 0 && theirs < own {
				t.Errorf("%s imports %s, which lies above it", file.path, imported)
			}
		}
	}
}

// Everything else gets buildings and terms from sim.
func TestOnlyTheTopLayersSeeAScenario(t *testing.T) {
	for _, file := range readSources(t) {
		allowed := file.isIn("cmd/gridmoot", "internal/testnet", "internal/study", "sim", "internal/scenario")
		if !allowed && !file.isTest() && slices.Contains(file.imports(), "internal/scenario") {
			t.Errorf("%s imports the scenario", file.path)
		}
	}
}

func TestTheCoreIsTestedWithoutAScenario(t *testing.T) {
	for _, file := range readSources(t) {
		if !file.isIn("agent", "consensus", "planner") {
			continue
		}
		for _, imported := range file.imports() {
			if within(imported, "internal/scenario") || imported == "sim" {
				t.Errorf("%s imports %s", file.path, imported)
			}
		}
	}
}

// Any member, and an auditor, must be able to replay a day's planning from its sums alone.
func TestConsensusHasNoSocketsNoClockAndNoUnseededRandomness(t *testing.T) {
	forbidden := []string{"net", "os", "time", "crypto/rand", "github.com/libp2p", "github.com/ethereum"}
	for _, file := range readSources(t) {
		if !file.isIn("consensus") || file.isTest() {
			continue
		}
		for _, imported := range file.imports() {
			if slices.ContainsFunc(forbidden, func(root string) bool { return within(imported, root) }) {
				t.Errorf("%s imports %s", file.path, imported)
			}
		}
	}
}
