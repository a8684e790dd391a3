package scenario

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// parseYAML gives the root of a text's one document.
func parseYAML(path, text string) (*yaml.Node, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		text = jsonAsYAML(text)
	}
	stream := yaml.NewDecoder(strings.NewReader(text))

	var first yaml.Node
	err := stream.Decode(&first)
	if errors.Is(err, io.EOF) {
		return nil, input.Errorf(path, 1, "the scenario is empty; gridmoot init writes one to start from")
	}
	if err != nil {
		return nil, syntaxError(path, err)
	}

	// A "---" at the end starts an empty document, which does no harm.
	var second yaml.Node
	err = stream.Decode(&second)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, syntaxError(path, err)
	}
	if err == nil && second.Content[0].Tag != nullTag {
		return nil, input.Errorf(path, second.Line, "a second YAML document starts here; a scenario is one")
	}
	return first.Content[0], nil
}

// parserPrefix matches the start of the parser's messages. Its group is the line.
var parserPrefix = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func syntaxError(path string, err error) error {
	line := 1
	match := parserPrefix.FindStringSubmatch(err.Error())
	if match != nil && match[1] != "" {
		line, _ = strconv.Atoi(match[1])
	}
	cause := parserPrefix.ReplaceAllString(err.Error(), "")
	return input.Errorf(path, line, "not valid YAML or JSON: %s", input.Clip(cause))
}

// jsonOnly matches what JSON allows and the YAML parser does not: an escaped slash, a tab,
// and a character escaped as two UTF-16 halves. It also matches an escaped backslash, so
// that its second half is not taken for the start of an escape.
var jsonOnly = regexp.MustCompile(`(?i)\\\\|\\/|\t|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`)

// jsonAsYAML respells JSON so that the YAML parser reads it, with the same line numbers.
func jsonAsYAML(text string) string {
	return jsonOnly.ReplaceAllStringFunc(text, func(found string) string {
		switch found {
		case `\\`:
			return found
		case `\/`:
			return "/"
		case "\t":
			return " "
		default:
			half := len(found) / 2
			return string(utf16.DecodeRune(unescapeUTF16(found[:half]), unescapeUTF16(found[half:])))
		}
	})
}

// unescapeUTF16 reads an escape such as \ud83d.
func unescapeUTF16(escape string) rune {
	code, _ := strconv.ParseInt(escape[len(`\u`):], 16, 32)
	return rune(code)
}

// checkSize refuses a document that is too deep or too large once its aliases are written
// out. A few lines of aliases can stand for billions of values, or for a loop.
func checkSize(path string, root *yaml.Node) error {
	m := measurer{path: path, anchored: map[*yaml.Node]extent{}}
	_, err := m.measure(root, 0)
	return err
}

// extent is a node's size with its aliases written out.
type extent struct {
	values int
	depth  int
}

type measurer struct {
	path string
	// anchored holds the sizes of the nodes that aliases can name, so each is measured once.
	anchored map[*yaml.Node]extent
}

// measure finds the size of a node that lies at some depth.
func (m measurer) measure(written *yaml.Node, depth int) (extent, error) {
	n := resolve(written)
	size, known := m.anchored[n]
	if depth+size.depth > maxDepth {
		return extent{}, input.Errorf(m.path, written.Line,
			"nesting, aliases included, is deeper than the limit of %d", maxDepth)
	}
	if known {
		return size, nil
	}

	size.values = 1
	for _, child := range n.Content {
		inner, err := m.measure(child, depth+1)
		if err != nil {
			return extent{}, err
		}
		size.depth = max(size.depth, inner.depth+1)
		size.values += inner.values
		if size.values > maxValues {
			return extent{}, input.Errorf(m.path, child.Line,
				"with its aliases written out, the scenario is over the limit of %d values", maxValues)
		}
	}
	if n.Anchor != "" {
		m.anchored[n] = size
	}
	return size, nil
}
