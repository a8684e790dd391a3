// Gridmoot plans and settles the electricity of a community of buildings.
package main

import (
	"os"
	_ "time/tzdata" // for machines with no zone database

	"github.com/gridmoot/gridmoot/internal/command"
)

//go:generate sh -c "go run . schema > ../../docs/scenario.schema.json"

func main() { os.Exit(command.Main(os.Args, os.Stdout, os.Stderr)) }
