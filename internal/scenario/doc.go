// Package scenario reads scenario files into buildings, weather and a tariff.
//
// [Open] or [Parse] gives a [File], and [File.Build] makes a [Scenario] of it. Every
// fault is an *input.Error that names file, line and cause. Package series reads the
// data files that a scenario refers to.
//
// # Keys
//
// Each key is declared once, as a field with its type, range, default and help, beside
// the code that reads it. The fields of one YAML mapping make up a shape. Shapes serve
// both to check a file and to write its JSON Schema.
//
// A reader takes values from an object, which is a mapping that has been checked against
// its shape. It need not test each value for an error: the object records the first
// fault, and Build returns it.
//
// # Where to read
//
//	build.go                     the top-level keys, and the order of reading
//	survey.go, glance.go,        a quick reading of a scenario of any size
//	  effort.go
//	version.go                   the versions of the format
//	calendar.go, weather.go,     one section of the file each
//	  tariff.go, grid*.go,
//	  settlement.go, forecast.go,
//	  location.go, member.go
//	membership.go, sharing.go    who is a member when; suppliers and sharing keys
//	network*.go                  the low-voltage network, and each member's seat on it
//	devices.go, device_*.go      the table of devices, and the keys of each
//	term*.go, controllers.go     a member's own contracts, and what runs its devices
//	fleets*.go, fleet_*.go       the table of templates, and what each draws
//	series*.go, window*.go       values that vary from slot to slot
//	field.go, object*.go         how keys are declared, and how they are read
//	file.go, yaml_*.go           parsing, and YAML nodes
//	schema.go, write.go          the JSON Schema, and a scenario written back as YAML
//
// "The thesis" is O. Van Cutsem, "On Smart-Buildings and their Integration into the
// Smart-Grid", EPFL, 2020.
//
// # Adding a device
//
//  1. Write its equations in planner/device/NAME.go.
//  2. Write device_NAME.go here, with its keys and a function that reads them.
//     device_waterheater.go is a short example.
//  3. Add a line to the table in devices.go.
//  4. Describe the keys in docs/, and write docs/scenario.schema.json again with
//     "gridmoot schema". Tests fail until both are done.
//
// A term or a controller is added in the same way, in terms.go or controllers.go.
//
// # Adding a fleet template
//
//  1. Write fleet_NAME.go, with a function that gives each member's devices as a scenario
//     would spell them. fleet_solar_farm.go is a short example.
//  2. Add it to the table in fleets.go, and any new keys to fleetKeys below the table.
//  3. Update the docs and the schema, as for a device.
package scenario
