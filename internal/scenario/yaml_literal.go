package scenario

import (
	"fmt"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// literalDigits rounds drawn numbers, so that a member is easy to read once it is written
// out. The rounded number is also the one that is planned with.
const literalDigits = 5

// mapping is a YAML mapping written in Go, with its keys in order.
type mapping []pair

type pair struct {
	key   string
	value any
}

// list is a YAML list written in Go.
type list []any

// literal makes the node that the parser would give for a value, as if it stood on a line.
// Fleets draw their members this way, so one reader checks drawn and written members, and
// a drawn member can be saved.
func literal(value any, line int) *yaml.Node {
	if n, isNode := value.(*yaml.Node); isNode {
		return n
	}

	n := &yaml.Node{Kind: yaml.ScalarNode, Line: line}
	switch value := value.(type) {
	case mapping:
		n.Kind = yaml.MappingNode
		for _, p := range value {
			n.Content = append(n.Content, textNode(p.key, line), literal(p.value, line))
		}
	case list:
		n.Kind = yaml.SequenceNode
		for _, item := range value {
			n.Content = append(n.Content, literal(item, line))
		}
	case []float64:
		n.Kind = yaml.SequenceNode
		n.Style = yaml.FlowStyle
		for _, x := range value {
			n.Content = append(n.Content, literal(x, line))
		}
	case float64:
		n.Value = strconv.FormatFloat(value, 'g', literalDigits, 64)
	case string:
		n.Tag = textTag
		n.Value = value
	default:
		n.Value = fmt.Sprint(value)
	}
	return n
}

func textNode(text string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: textTag, Value: text, Line: line}
}
