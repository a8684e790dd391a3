package scenario

import (
	"bytes"
	"errors"
	"slices"

	"go.yaml.in/yaml/v3"
)

// origin is what a scenario was built from.
type origin struct {
	top object
	// paths holds the data file that each "file" value was found to mean.
	paths map[*yaml.Node]string
}

// uncopiedKeys are not copied from the file: they are written anew, or left out.
var uncopiedKeys = []string{"version", "start", "days", "seed", "network", "members", "fleets", "$schema"}

// Write gives the scenario as YAML with only the given members, each written out even if
// a fleet drew it. rename says how to refer to each data file.
//
// Only the operator needs the network. So it is written, with every member's seat, only if
// no members are given.
func (s *Scenario) Write(members []Member, rename func(path string) string) ([]byte, error) {
	written := make(list, len(members))
	for i, m := range members {
		written[i] = m.withoutBus()
	}
	community := mapping{{"members", written}}
	if s.Network != nil && len(members) == 0 {
		community = append(community, pair{"network", s.networkWithSeats()})
	}
	return s.write(community, rename)
}

// WriteCompact gives the scenario as YAML with its fleets as they were given, and the seed
// and dates that were used.
func (s *Scenario) WriteCompact(rename func(path string) string) ([]byte, error) {
	return s.write(s.origin.top.asWritten("network", "members", "fleets"), rename)
}

func (s *Scenario) write(community mapping, rename func(path string) string) ([]byte, error) {
	head := mapping{
		{"version", latestVersion},
		{"start", s.Calendar.Date(0)},
		{"days", s.Calendar.Days()},
		{"seed", s.Seed},
	}
	copiedKeys := slices.DeleteFunc(scenarioKeys.keys(), func(key string) bool {
		return slices.Contains(uncopiedKeys, key)
	})
	copied := s.origin.top.asWritten(copiedKeys...)
	for i := range copied {
		if copied[i].key == "tariff" {
			copied[i].value = s.origin.latestTariff()
		}
	}
	if s.origin.isCappedVersion() && !s.origin.top.has("billing") {
		// The latest version has another default.
		copied = append(copied, pair{"billing", s.Billing})
	}
	all := slices.Concat(head, copied, community)
	return encodeYAML(s.origin.plainCopy(literal(all, 0), rename))
}

// latestTariff spells the tariff so that it keeps its meaning in the latest version. The cap of
// version 1 is written as a rule and not as prices, because a member of a testnet replaces its
// price files as the days go by, and a resolved scenario can be run on other dates.
func (o origin) latestTariff() *yaml.Node {
	tariff := o.top.child("tariff")
	if !o.isCappedVersion() || tariff.has("cap_export") {
		return tariff.node
	}

	capped := *tariff.node
	capped.Content = slices.Concat(capped.Content, literal(mapping{{"cap_export", true}}, 0).Content)
	return &capped
}

// asWritten gives those of the keys that the object has, with their nodes.
func (o object) asWritten(keys ...string) mapping {
	var written mapping
	for _, key := range keys {
		if o.has(key) {
			written = append(written, pair{key, o.values[key]})
		}
	}
	return written
}

// plainCopy writes aliases out and drops comments, since either may refer to a member
// that is left out. It also renames the data files.
func (o origin) plainCopy(n *yaml.Node, rename func(path string) string) *yaml.Node {
	n = resolve(n)
	if path, isFile := o.paths[n]; isFile {
		return textNode(rename(path), 0)
	}

	copied := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value}
	if n.Tag == mergeTag {
		copied.Tag = "" // or the encoder would spell the tag out
	}
	for _, child := range n.Content {
		copied.Content = append(copied.Content, o.plainCopy(child, rename))
	}
	return copied
}

func encodeYAML(n *yaml.Node) ([]byte, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	encodeErr := encoder.Encode(n)
	closeErr := encoder.Close()
	return text.Bytes(), errors.Join(encodeErr, closeErr)
}
