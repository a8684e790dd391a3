// Package results turns simulated days into figures and files.
//
// A simulation hands each finished [Day] to a [Recorder], which is the place to start reading. The recorder keeps one
// [Tally] for each [Strategy], as planned and as lived. It sums them up in a [Summary], whose [Comparison] sets them
// side by side, and writes the day's files at once, so that an interrupted run keeps the days that it finished.
//
// The recorder also keeps each member's [Statement]. Under sharing keys it works out the bills itself, in sharing.go.
//
// If the community has a network, each plan and lived day also goes through its AC flow, in network*.go.
//
// # Where things go
//
// A new figure is a field of [Figures] that tally.go fills in.
//
// A new output file gets its name in files.go. Write it from writeFiles there, name it in MainFiles, and list it in
// removeEarlierResults, so that a second run into the same folder leaves no stale copy. A CSV file's header and rows go
// in csv.go, with users' text passed through textCell.
//
// The packages below this one show results: chart draws, report lays out pages, dashboard serves a live page,
// and compare sets runs side by side.
package results
