package scenario

import (
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

var (
	typeKey         = textField("type", "Which kind it is")
	nameAndTypeKeys = shape{textField("name", "Unique in the member"), typeKey}
)

// catalogue holds the types of device, of term or of controller. The key "type" picks one,
// and so decides which other keys there are. Reader is the kind of function that reads one.
type catalogue[Reader any] struct {
	noun  string
	types map[string]entry[Reader]
	// named is set if its objects have names.
	named bool
}

// entry is one type in a catalogue.
type entry[Reader any] struct {
	keys shape
	read Reader
}

// newCatalogue gives every type the common keys before its own.
func newCatalogue[Reader any](noun string, commonKeys shape, types map[string]entry[Reader]) catalogue[Reader] {
	for name, e := range types {
		e.keys = slices.Concat(commonKeys, e.keys)
		types[name] = e
	}
	return catalogue[Reader]{noun: noun, types: types, named: commonKeys.find("name") != nil}
}

func (c catalogue[Reader]) typeNames() []string {
	return slices.Sorted(maps.Keys(c.types))
}

// open checks a member's node against the keys of its type, and gives that type's reader.
// It reports false after any fault, so a reader can rely on its required keys.
func (c catalogue[Reader]) open(member object, n *yaml.Node) (o object, read Reader, ok bool) {
	if member.failed() {
		return o, read, false
	}
	owner := member.ownerOf(c.noun)
	if c.named {
		owner = member.ownerOf(nounWithName(c.noun, n))
	}

	typeName := peek(n, "type")
	e, known := c.types[typeName]
	if !known {
		c.failUnknownType(object{decoder: member.decoder, node: n, owner: owner}, typeName)
		return o, read, false
	}
	o = member.object(n, owner, e.keys)
	return o, e.read, !o.failed()
}

func (c catalogue[Reader]) failUnknownType(o object, typeName string) {
	names := c.typeNames()
	all := strings.Join(names, ", ")
	if typeName == "" {
		o.fail("a %s needs a type, out of %s", c.noun, all)
		return
	}
	o.fail("unknown type %q; the nearest is %s, out of %s", input.Clip(typeName), input.Nearest(typeName, names), all)
}
