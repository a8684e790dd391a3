// Package device holds the built-in devices of a building.
//
// Each device describes itself twice, by the same equations. Its Plan method
// writes them into a planner.Model, and its Step method simulates them. The
// equations stand above each type, with P for the device's power in kW, positive
// when consumed, and dt for the length of a step. A primed symbol, such as E′, is
// a value at the end of the step. "The thesis" is O. Van Cutsem, On Smart-Buildings
// and their Integration into the Smart-Grid, EPFL, 2020.
//
// The values of fields are taken as valid. The reader of scenario files checks
// them, because it can name the file and the line.
//
// # What is here
//
//   - Given power: [Load], [Meter], and [Generator] with the sources [PV] and [Turbine].
//   - Electric storage: [Battery], [Kinetic], [Hydrogen], [EV], [TripEV] and [CarPark].
//   - Flexible use: [Deferrable], [WaterHeater], [HeatPump], and [Hub] with its [System]s.
//   - A limit that generators and stores share: [Inverter].
//   - A member's own contracts, which draw no power: see [Term].
//   - Rules that run a building in place of a plan: see [Controller].
//   - Thermostats, which plans are compared with: see [ThermostatKW].
//
// # Adding a device
//
// A device starts as one file, and no other file of this package changes for it.
// waterheater.go is a short one to copy.
//
//  1. Declare a struct that embeds [Label], and state its equations above it.
//  2. Give it the methods Start, Plan and Step of planner.Device. Let Plan and
//     Step share the code that works out their coefficients.
//  3. Implement those interfaces of optional.go that apply, such as a fallback
//     rule or safety limits. List them in a var block, so that the compiler checks them.
//  4. Test it against values worked out by hand, and add it to everyDevice in
//     plan_test.go, which checks that Step follows Plan.
//  5. Give it its keys in internal/scenario, so that scenario files can name it.
//
// Only a [Generator] counts as a member's generation, so a new kind of generation
// is best written as a [Source], as in pv.go.
//
// A device in another module needs only the methods of planner.Device. It can also
// implement the exported interfaces of optional.go, and gets the others' defaults.
package device
