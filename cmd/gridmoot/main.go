// Gridmoot plans and settles the electricity of a community of buildings. Run it with no arguments for its help.
//
// This package only reads flags, wires the other packages together and prints. Each family of commands has one file,
// and one script of the same name in testdata that shows it at work:
//
//	scenario.go   init, series, schema, and check from check.go
//	meters.go     import from import.go, with import meters here, and compare from compare.go
//	learn.go      learn, with each kind in learn_KIND.go
//	simulate.go   run, simulate, plan, and step from step.go
//	firstday.go   flex, and export from export.go
//	powerflow.go  powerflow
//	study.go      study, merge, thesis
//	testnet.go    testnet, with testnet_add.go and extend.go, and chain and deploy from deploy.go
//	operate.go    agent, operate, and doctor from doctor.go
//	members.go    admit, remove, with deposit and withdraw from funds.go, and invite and join from join.go
//	bills.go      bills, correct, settle, and limits from limits.go
//	inspect.go    status, dashboard, and audit from audit.go
//	help.go       help, and completion from completion.go
//
// A new command is a [command] in its family's list. Its help and its completion are made from that value.
// json.go says how it gets --json, and progress.go how it shows long work.
//
// The exit code is 0 for success, 2 for bad input, and 1 for any other failure.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // for machines with no zone database

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/memory"
)

//go:generate sh -c "go run . schema > ../../docs/scenario.schema.json"

const programName = "gridmoot"

const (
	exitSuccess  = 0
	exitFailure  = 1
	exitBadInput = 2
)

func main() {
	memory.LimitGarbage()
	os.Exit(execute(os.Args[1:], os.Stdout, os.Stderr))
}

// rootCommand is the program itself. Its families are in the order in which a newcomer needs them.
func rootCommand() *command {
	return &command{
		name:    programName,
		summary: "Plan and settle a community's electricity with no central aggregator",
		description: "A community is a group of buildings, its members, which a scenario file describes. " +
			"Commands whose SCENARIO is optional use a built-in one: eight households on a winter day.",
		families: []family{
			simulateFamily(),
			scenarioFamily(),
			meterFamily(),
			learnFamily(),
			firstDayFamily(),
			networkFamily(),
			studyFamily(),
			testnetFamily(),
			operateFamily(),
			membersFamily(),
			billsFamily(),
			inspectFamily(),
			helpFamily(),
		},
		flags: []cli.Flag{versionFlag(), versionJSONFlag()},
		examples: []example{
			{does: "Try it on the built-in community", line: "gridmoot run"},
			{does: "Start a community of your own", line: "gridmoot init"},
			{does: "See a command's options and examples", line: "gridmoot help run"},
		},
	}
}

// execute runs a command line until it ends or is interrupted, and returns the exit code.
func execute(args []string, stdout, stderr io.Writer) int {
	if len(args) > 0 && args[0] == completeWord {
		printCompletions(stdout, rootCommand(), args[1:])
		return exitSuccess
	}

	ctx, release := interruptible()
	defer release()

	err := rootCommand().run(ctx, invocation{path: programName, args: args, stdout: stdout, stderr: stderr})
	if err == nil {
		return exitSuccess
	}

	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	printf(stderr, "%s: %v\n", programName, err)
	if input.IsBad(err) {
		return exitBadInput
	}
	return exitFailure
}

// interruptible returns a context that the first Ctrl-C or SIGTERM cancels, so that a command can end in good order.
// A second one ends the program at once.
func interruptible() (ctx context.Context, release func()) {
	signalled, stopListening := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)

	// This context is apart from signalled so that its cause is plain context.Canceled, and not the signal.
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(signalled, func() {
		stopListening()
		cancel()
	})
	return ctx, stopListening
}
