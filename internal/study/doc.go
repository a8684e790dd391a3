// Package study plans or lives one scenario at many sizes, seeds and settings, and compares the strategies.
//
// A [Sweep] says what a study covers. Each combination of a size, a seed and a [Setting] is a cell: one community.
// [Run] stores each cell's summary in a file of its own, so a study can be resumed, split into shards that run on
// several machines, and joined again by [Merge]. [Write] then turns the cells into study.csv, a report and figures.
//
// A new setting goes in setting.go, a new column of study.csv in csv.go, and a new chart in views.go.
// hosting.go finds how many homes can have a car, a heat pump or PV before a network passes its limits.
//
// [Thesis] is a fixed study. It redoes the experiments of chapter 6 of Olivier Van Cutsem's thesis, "On Smart-Buildings
// and their Integration into the Smart-Grid" (EPFL, 2020).
package study
