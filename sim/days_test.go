package sim

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// planDays is Plan, with the community's day and the order of the strategies open to a test.
func planDays(
	ctx context.Context, out string, goLast bool, before func(day int) error,
) (*results.Recorder, error) {
	s := builtIn(scenario.Variant{Houses: 2, Days: 3})
	options := Options{Protocol: consensus.Rounds, Out: out}
	recorder := testkit.Must(results.NewRecorder(describeForResults(s), out, options.Protocol, nil))
	others := testkit.Must(newOthers(s, options, asForecast))
	others.goLast = goLast
	community := testkit.Must(newFleet(s, results.Cooperative, options, asForecast))

	cooperate := func(ctx context.Context, day int) (results.Day, error) {
		if err := before(day); err != nil {
			return results.Day{}, err
		}
		return community.cooperate(ctx, day)
	}
	return recorder, recordDaysAside(ctx, cooperate, others, recorder)
}

func TestRivalsGiveTheSameBesideTheCommunityAndAfterIt(t *testing.T) {
	goOn := func(int) error { return nil }
	beside := testkit.Must(planDays(t.Context(), "", false, goOn))
	after := testkit.Must(planDays(t.Context(), "", true, goOn))
	if !reflect.DeepEqual(beside.Summary, after.Summary) {
		t.Errorf("beside: %+v\nafter: %+v", beside.Summary, after.Summary)
	}
}

func TestAFailedDayLeavesTheDaysBeforeItRecorded(t *testing.T) {
	errLastDay := errors.New("the last day fails")
	for _, goLast := range []bool{false, true} {
		recorder, err := planDays(t.Context(), "", goLast, func(day int) error {
			if day == 2 {
				return errLastDay
			}
			return nil
		})
		if !errors.Is(err, errLastDay) || recorder.Summary.Days != 2 {
			t.Errorf("%d days are recorded, with the error %v", recorder.Summary.Days, err)
		}
	}
}

func TestADayThatCannotBeWrittenEndsTheRun(t *testing.T) {
	out := filepath.Join(t.TempDir(), "results")
	recorder, err := planDays(t.Context(), out, false, func(day int) error {
		if day > 0 {
			return nil
		}
		// A file takes the place of the folder.
		return errors.Join(os.Remove(out), os.WriteFile(out, nil, 0o644))
	})
	if err == nil || recorder.Summary.Days != 1 {
		t.Errorf("the run went on for %d days, with the error %v", recorder.Summary.Days, err)
	}
}
