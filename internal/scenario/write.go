package scenario

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// origin is what a scenario was built from.
type origin struct {
	top   object
	files map[*yaml.Node]string // the paths that file keys resolved to
}

// Write gives the scenario as YAML with only the given members, fleets written
// out. rename says how to refer to each data file.
func (s *Scenario) Write(members []Member, rename func(path string) string) ([]byte, error) {
	written := make([]any, len(members))
	for i, m := range members {
		written[i] = m.source()
	}
	return s.write(fields{"members", written}, rename)
}

// WriteCompact gives the scenario as YAML with its fleets as they were given,
// and the seed and dates that were used.
func (s *Scenario) WriteCompact(rename func(path string) string) ([]byte, error) {
	var community fields
	for _, key := range []string{"members", "fleets"} {
		if s.origin.top.has(key) {
			community = append(community, key, s.origin.top.values[key])
		}
	}
	return s.write(community, rename)
}

func (s *Scenario) write(community fields, rename func(string) string) ([]byte, error) {
	top := s.origin.top
	all := fields{"version", 1, "start", s.Calendar.Date(0), "days", s.Calendar.Days(), "seed", s.Seed}
	for _, key := range scenarioShape.keys() {
		if top.has(key) && !slices.Contains([]string{"version", "start", "days", "seed", "members", "fleets", "$schema"}, key) {
			all = append(all, key, top.values[key])
		}
	}
	return encode(s.origin.plain(literal(append(all, community...), 0), rename))
}

// plain copies a node without aliases or comments, which may speak of others.
func (o origin) plain(n *yaml.Node, rename func(string) string) *yaml.Node {
	n = resolve(n)
	if path, isFile := o.files[n]; isFile {
		return literal(rename(path), 0)
	}
	copied := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	if n.Tag == "!!merge" {
		copied.Tag = ""
	}
	for _, child := range n.Content {
		copied.Content = append(copied.Content, o.plain(child, rename))
	}
	return copied
}
