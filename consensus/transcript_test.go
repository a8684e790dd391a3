package consensus

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// TestTranscripts plays the files in testdata. Each holds commands, and under each
// command's "----" what it must print. Powers are in kW, and a slot is an hour.
//
//	terms protocol=P import=(..) [export=(..)] [quadratic=(..)] [members=N]
//	request [floor=(..)] [ceiling=(..)] [relative] fine=X
//	member name=A [load=(..)] [battery=KWH] [job=KW]
//	silence name=A      from now on, the member's answers get lost
//	round               plays one round, and shows every answer
//	finish              plays all that are left, and shows a line for each
//	record kw=(..) count=N [feasible=N] [flexibility=KW] [times=N]
//	                    closes rounds with a sum that is made by hand
//	record-garbage      closes a round with bytes that are no sum
//	plans               shows what each member will do
//
// After a change that is meant, run "go test ./consensus -run Transcripts -rewrite",
// and check the difference against the reasoning in the files' comments.
func TestTranscripts(t *testing.T) {
	datadriven.Walk(t, "testdata", func(t *testing.T, path string) {
		if !strings.HasSuffix(path, ".txt") {
			t.Skip("not a transcript")
		}
		day := &transcript{silent: map[string]bool{}}
		datadriven.RunTest(t, path, day.run)
	})
}

// transcript is the day that a file plays.
type transcript struct {
	terms       *Terms
	buildings   []planner.Building
	silent      map[string]bool
	coordinator *Coordinator
	members     []*Member
	out         strings.Builder
}

func (d *transcript) run(t *testing.T, command *datadriven.TestData) string {
	d.out.Reset()
	switch command.Cmd {
	case "terms":
		d.terms = readTerms(t, command)
	case "request":
		d.terms.Requests = append(d.terms.Requests, readRequest(command, d.terms.Slots()))
		command.ScanArgs(t, "fine", &d.terms.Fine)
	case "member":
		d.buildings = append(d.buildings, readBuilding(t, command))
		d.terms.Members = len(d.buildings)
	case "silence":
		var name string
		command.ScanArgs(t, "name", &name)
		d.silent[name] = true
	case "round":
		d.start()
		d.playRound(true)
	case "finish":
		d.start()
		d.finish()
	case "record":
		d.start()
		d.record(t, command)
	case "record-garbage":
		d.start()
		d.printf("well formed: %v\n", d.coordinator.AdvanceEncoded([]byte("garbage")))
		d.printf("next: %s\n", describeSignal(d.coordinator.Signal()))
	case "plans":
		for i, building := range d.buildings {
			d.printf("%s: %s\n", building.Name, formatKW(Watts(building.Net(d.members[i].Plan()))))
		}
	default:
		command.Fatalf(t, "unknown command %q", command.Cmd)
	}
	return d.out.String()
}

func (d *transcript) printf(format string, args ...any) {
	fmt.Fprintf(&d.out, format, args...)
}

// start makes the coordinator and the members, once the set-up commands are over.
func (d *transcript) start() {
	if d.coordinator != nil {
		return
	}
	d.coordinator = NewCoordinator(d.terms)
	for place, building := range d.buildings {
		d.members = append(d.members, NewMember(d.terms, place, newProblem(building, d.terms.Slots())))
	}
}

// playRound passes the sum through its encoding, as the chain does.
func (d *transcript) playRound(showAnswers bool) {
	signal := d.coordinator.Signal()
	number := len(d.coordinator.History()) + 1
	if showAnswers {
		d.printf("round %d: %s\n", number, describeSignal(signal))
	}

	sum := Report{Watts: make([]int64, d.terms.Slots())}
	for i, member := range d.members {
		report := testkit.Must(member.Answer(signal))
		name := d.buildings[i].Name
		if d.silent[name] || report.Count == 0 {
			continue
		}
		sum.Add(report)
		if showAnswers {
			d.printf("  %s %s\n", name, describeAnswer(signal, report))
		}
	}
	d.coordinator.AdvanceEncoded(sum.Encode())

	progress := describeProgress(d.coordinator.History()[number-1])
	if showAnswers {
		d.printf("  %s\n", progress)
	} else {
		d.printf("round %d: %s, %s\n", number, signal.Stage, progress)
	}
}

func (d *transcript) finish() {
	for d.coordinator.Signal().Stage != Done {
		d.playRound(false)
	}
	for _, member := range d.members {
		testkit.Must(member.Answer(d.coordinator.Signal()))
	}
	best := d.coordinator.Best()
	d.printf("done: %d members draw %s for %.2f\n", best.Count, formatKW(best.Watts), d.coordinator.Cost())
}

func (d *transcript) record(t *testing.T, command *datadriven.TestData) {
	sum := readSum(t, command)
	times := 1
	command.MaybeScanArgs(t, "times", &times)
	for range times {
		if !d.coordinator.AdvanceEncoded(sum.Encode()) {
			d.printf("well formed: false\n")
		}
	}
	d.printf("after round %d: %s\n", len(d.coordinator.History()), describeSignal(d.coordinator.Signal()))
}

func describeSignal(signal Signal) string {
	parts := []string{signal.Stage.String()}
	if signal.Stage == Turn {
		parts[0] = fmt.Sprintf("turn of member %d", signal.Step)
	}
	if signal.Price != nil {
		parts = append(parts, fmt.Sprintf("price %.3f", signal.Price))
	}
	if signal.Keep {
		parts = append(parts, "keep the last plan")
	}
	if signal.Bound {
		parts = append(parts, "give a bound")
	}
	return strings.Join(parts, ", ")
}

func describeAnswer(signal Signal, report Report) string {
	switch {
	case signal.Stage != Turn:
		return "draws " + formatKW(report.Watts)
	case report.Moved > 0:
		return "moves by " + formatKW(report.Watts)
	}
	return "passes"
}

func describeProgress(progress Progress) string {
	if math.IsInf(progress.Bound, -1) {
		return fmt.Sprintf("cost %.2f", progress.Cost)
	}
	return fmt.Sprintf("cost %.2f, bound %.2f", progress.Cost, progress.Bound)
}

// formatKW rounds to 10 W, as the solver's last watt may differ between processors.
func formatKW(watts []int64) string {
	kW := make([]float64, len(watts))
	for slot, w := range watts {
		tens := int64(math.Round(float64(w) / 10))
		kW[slot] = float64(tens) / 100
	}
	return fmt.Sprint(kW)
}
