package scenario

import (
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The tags that the parser gives to nodes.
const (
	nullTag     = "!!null"
	wholeTag    = "!!int"
	fractionTag = "!!float"
	textTag     = "!!str"
	mergeTag    = "!!merge" // the key <<, which takes in the keys of other mappings
)

// resolve follows an alias to the node that it names.
func resolve(n *yaml.Node) *yaml.Node {
	for n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	return n
}

// peek finds a key's text before the mapping's shape is known. It is empty if there is none.
func peek(n *yaml.Node, key string) string {
	n = resolve(n)
	if n.Kind != yaml.MappingNode {
		return ""
	}

	merged := ""
	// A mapping's content is key, value, key, value.
	for i := 0; i < len(n.Content); i += 2 {
		name := n.Content[i]
		value := resolve(n.Content[i+1])
		switch {
		case name.Value == key:
			return value.Value
		case name.Tag == mergeTag && value.Kind == yaml.SequenceNode:
			merged = peekFirst(value.Content, key, merged)
		case name.Tag == mergeTag:
			merged = peek(value, key)
		}
	}
	return merged
}

// peekFirst takes a key from the first of the mappings that has it.
func peekFirst(mappings []*yaml.Node, key, fallback string) string {
	for _, n := range mappings {
		text := peek(n, key)
		if text != "" {
			return text
		}
	}
	return fallback
}

// indexOfText finds a text among the keys and values directly in a node, or gives −1.
func indexOfText(n *yaml.Node, text string) int {
	return slices.IndexFunc(n.Content, func(child *yaml.Node) bool { return child.Value == text })
}

func holdsText(n *yaml.Node, text string) bool {
	return indexOfText(n, text) >= 0
}

// mentions tells whether a text is written anywhere in a node.
func mentions(n *yaml.Node, text string) bool {
	return n.Value == text || slices.ContainsFunc(n.Content, func(child *yaml.Node) bool {
		return mentions(child, text)
	})
}

// describe shows a node in a message.
func describe(n *yaml.Node) string {
	switch n.Kind {
	case yaml.MappingNode:
		return "a mapping"
	case yaml.SequenceNode:
		return "a list"
	default:
		return strconv.Quote(input.Clip(n.Value))
	}
}
