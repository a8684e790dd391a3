// Package contracts holds Gridmoot's Solidity contracts, compiled: Registry,
// Planning, Monitoring and Accounting.
package contracts

import "embed"

//go:generate node ../scripts/build-contracts.mjs

// Build holds build/NAME.abi.json and, in hex, build/NAME.bin for each contract.
//
//go:embed build
var Build embed.FS
