// Package physics simulates buildings as they really are. It steps them every minute, through weather and habits that
// differ from their forecasts. docs/model.md describes the errors, under "The simulated day".
//
// Start with [World] in world.go, which holds the errors that a community shares. A [Building] in it lives one slot at
// a time, and records what its devices did in a [Trace]. steer.go does so for an outside controller.
// [Replay] and [Uncertainty] step a plan through the planner's own model of a building instead.
//
// The devices' equations are in package planner/device. A new kind of forecast error gets a field in [Errors] and in
// deviation, a drift with a label of its own, and a line in World.conditions. A series with a forecast of its own has
// real errors in place of these: devices read it by the planner.Sight that the conditions carry.
package physics
