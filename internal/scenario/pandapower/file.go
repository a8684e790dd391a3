// Package pandapower reads a network from the JSON that pandapower's to_json writes, in its versions 2 and 3.
//
// The model is that of pandapower's runpp with its default options. Whatever would change that power flow and is
// not modelled here is an error that names it. docs/powerflow.md lists what is read and what is refused.
package pandapower

import (
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// File is a network, and what its file lists.
type File struct {
	// Network holds only what is in service.
	Network *network.Network
	// Buses and Branches have an entry for each row of the file, in service or not. Lines come before transformers.
	Buses    []ListedBus
	Branches []ListedBranch
	// Warnings tell of values that are allowed, but are unlikely to do what their author meant.
	Warnings []string
}

// Absent is the position of an element that is not in the network.
const Absent = -1

// ListedBus is a row of the table bus.
type ListedBus struct {
	Index int
	Name  string
	// Position is in the network's Buses, or Absent.
	Position int
}

// ListedBranch is a row of the table line or trafo.
type ListedBranch struct {
	Kind  network.Kind
	Index int
	// Position is in the network's Branches, or Absent.
	Position int
	// HasDeadEnd tells that an absent branch has an end with no voltage, so that it has no loading either.
	HasDeadEnd bool
}

// Read reads a network's file. Any error is an *input.Error.
func Read(path string) (*File, error) {
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Read for a file's content. The name is for messages.
func Parse(name string, data []byte) (*File, error) {
	doc, err := parseDocument(name, data)
	if err != nil {
		return nil, err
	}

	r := &reader{
		document:     doc,
		File:         &File{Network: &network.Network{}},
		buses:        map[int]bus{},
		openSwitches: map[branchID][]row{},
	}
	// The order matters. For one, an element that is not modelled is the cause of the island behind it.
	steps := []func(){
		r.checkOptions,
		r.readBuses,
		r.refuseUnmodelled,
		r.findOpenSwitches,
		r.readLines,
		r.readTransformers,
		r.checkSwitchesAreUsed,
		r.readBusSwitches,
		r.readSlacks,
		r.readInjections,
		r.checkIslands,
	}
	for _, step := range steps {
		step()
		if doc.err != nil {
			return nil, doc.err
		}
	}
	r.Warnings = doc.warnings
	return r.File, nil
}

// reader builds a File from a document.
type reader struct {
	*document
	*File
	// buses are by their index in the file.
	buses map[int]bus
	// openSwitches are those at the ends of the branches that are still to be read.
	openSwitches map[branchID][]row
}

// FileOf lists a network that came from no file.
func FileOf(n *network.Network) *File {
	file := &File{Network: n}
	for position, b := range n.Buses {
		file.Buses = append(file.Buses, ListedBus{Index: b.Index, Name: b.Name, Position: position})
	}
	for _, kind := range []network.Kind{network.Line, network.Transformer} {
		for position, b := range n.Branches {
			if b.Kind == kind {
				file.Branches = append(file.Branches, ListedBranch{Kind: kind, Index: b.Index, Position: position})
			}
		}
	}
	return file
}
