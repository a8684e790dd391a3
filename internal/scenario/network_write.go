package scenario

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// networkWithSeats spells the network for a file that has no members. Their seats keep their
// order, so each takes the same place again.
func (s *Scenario) networkWithSeats() mapping {
	written := s.networkSection.asWritten(networkKeys.keys()...)
	if len(s.Members) == 0 {
		return written
	}

	var seats list
	for _, m := range s.Members {
		seats = append(seats, m.asSeat())
	}
	return append(written, pair{"seats", seats})
}

func (m *Member) asSeat() *yaml.Node {
	seat := mapping{{"name", m.Name}}
	if m.bus != nil {
		seat = append(seat, pair{"bus", &yaml.Node{Kind: yaml.ScalarNode, Tag: m.bus.Tag, Value: m.bus.Value}})
	}
	n := literal(seat, 0)
	n.Style = yaml.FlowStyle
	return n
}

// withoutBus spells a member for a file that has no network.
func (m *Member) withoutBus() *yaml.Node {
	n := m.source()
	if m.bus == nil {
		return n
	}

	written := new(decoder).object(n, "", memberKeys).asWritten(memberKeys.keys()...)
	isBus := func(p pair) bool { return p.key == busKey.key }
	return literal(slices.DeleteFunc(written, isBus), n.Line)
}

// AddSeats gives the text of an operator's scenario with a seat for each of the members that has none, after
// the seats that it has. The text is nil if nothing changes, as in a scenario with no network.
func AddSeats(path string, members []Member) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	d := &decoder{path: path}
	top := d.object(f.root, "", scenarioKeys)
	section := top.child("network")
	claims := readClaims(section, nil)
	if d.failed() || !top.has("network") {
		return nil, d.err
	}

	isSeated := nameSet{}
	for _, c := range claims {
		isSeated[c.member] = true
	}
	seats := section.values["seats"]
	if seats == nil {
		seats = literal(list{}, 0)
		section.node.Content = append(section.node.Content, textNode("seats", 0), seats)
	}
	for _, m := range members {
		if !isSeated[m.Name] {
			seats.Content = append(seats.Content, m.asSeat())
		}
	}
	if len(seats.Content) == len(claims) {
		return nil, nil
	}

	if err := f.checkSeats(); err != nil {
		return nil, input.Errorf("", 0, "the new members find no seats in the operator's network: %v", err)
	}
	return encodeYAML(f.root)
}

// checkSeats reads only the network and its seats, since other data files may not cover the run yet.
func (f *File) checkSeats() error {
	b := f.newBuilder(Variant{})
	top := b.object(f.root, "", scenarioKeys)
	b.out.origin = origin{top: top, paths: map[*yaml.Node]string{}}
	o := top.child("network")
	b.readWiring(o).area(readClaims(o, nil))
	return b.err
}
