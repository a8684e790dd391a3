package footprint

import (
	"math"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/memory"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// estimateOf is for examples/minergie.yaml, with pairs of old and new text.
func estimateOf(t *testing.T, job Job, changes ...string) Estimate {
	text := strings.NewReplacer(changes...).Replace(testkit.Example("minergie.yaml"))
	file := testkit.Must(scenario.Parse("s.yaml", []byte(text)))
	return Of(testkit.Must(file.Survey(t.Context(), scenario.Variant{})), job)
}

// The peaks are those that scripts/memory.sh measures.
func TestEstimatesAreNearMeasuredPeaks(t *testing.T) {
	const tolerance = 0.2
	testkit.Near(t, "a plan of 1,000 houses", estimateOf(t, Plan, "count: 8", "count: 1000").Bytes(), 248e6,
		tolerance*248e6)
	testkit.Near(t, "a run of 100", estimateOf(t, Run, "count: 8", "count: 100").Bytes(), 253e6, tolerance*253e6)
}

func TestThermostatsAloneHoldNoProblems(t *testing.T) {
	if estimateOf(t, Job{}).OneDay > estimateOf(t, Plan).OneDay/4 {
		t.Errorf("thermostats take %+v, and a plan %+v", estimateOf(t, Job{}), estimateOf(t, Plan))
	}
}

func TestMembersThatOnlyShareByKeysHoldNoProblems(t *testing.T) {
	farms := []string{"template: wind_farm", "template: wind_farm\n    count: 1000", "quadratic_per", "# "}
	pooled := estimateOf(t, Plan, farms...)
	byKeys := estimateOf(t, Plan, append(farms, "tariff:", "billing: keys\ntariff:")...)
	if byKeys.OneDay > pooled.OneDay/2 {
		t.Errorf("they take %+v by keys, and %+v with one bill", byKeys, pooled)
	}
}

func TestARefusalLeavesAMargin(t *testing.T) {
	refusals := map[memory.Limit]bool{
		{Bytes: 70}:                         false,
		{Bytes: 50}:                         true,
		{Bytes: 50, IsCollectorTuned: true}: false,
		{Bytes: 20, IsCollectorTuned: true}: true,
		{Bytes: math.Inf(1)}:                false,
	}
	for limit, want := range refusals {
		if (Estimate{OneDay: 100}).CannotFit(limit) != want {
			t.Errorf("whether 100 bytes are refused under %+v is not %t", limit, want)
		}
	}
}
