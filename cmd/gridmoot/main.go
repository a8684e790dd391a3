// Gridmoot plans and settles the electricity of a community of buildings.
package main

import (
	"os"
	_ "time/tzdata" // for machines with no zone database
)

//go:generate sh -c "go run . schema > ../../docs/scenario.schema.json"

func main() { os.Exit(execute(os.Args, os.Stdout, os.Stderr)) }
