package flex

import (
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hourlyDay starts a scenario of one day in hours.
const hourlyDay = `
version: 1
start: 2025-01-15
timezone: UTC
step: 1h
`

func parseSite(text string, member int) Site {
	file := testkit.Must(scenario.Parse("test.yaml", []byte(text)))
	s := testkit.Must(file.Build(scenario.Variant{}))
	return NewSite(s, s.Members[member].Building)
}

func exampleSite(name string, member int) Site {
	s := testkit.Must(scenario.Load(testkit.Root("examples", name)))
	return NewSite(s, s.Members[member].Building)
}
