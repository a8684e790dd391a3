// Package contracts holds Gridmoot's Solidity contracts. Their sources are in src, and their compiled form is in build,
// so that Gridmoot builds with Go alone.
//
// Registry lists the members. Planning orders a day's rounds and sums the signed baselines. Monitoring compares each
// slot's total with the plan. Accounting holds the deposits and bills the members.
//
// New communities get version 2, in src/v2. It takes Monitoring and Packed from version 1, which is in src itself and
// never changes, because communities run on it.
//
// After changing a source, run go generate in this folder. The Go client of the contracts is in internal/chain.
package contracts

import "embed"

//go:generate node ../scripts/build-contracts.mjs

// Build holds two files for each contract: its ABI in build/NAME.abi.json, and its bytecode, in hex, in build/NAME.bin.
// Those of version 2 are in build/v2.
//
//go:embed build
var Build embed.FS
