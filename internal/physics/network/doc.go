// Package network is the low-voltage network: its model, its AC power flow, and the linear
// gauges by which plans keep to its limits. The three phases are taken as balanced.
package network
