package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// TestScripts runs testdata/*.txtar. Run one with -run TestScripts/NAME.
//
// Each script starts in a fresh folder that holds hourly.yaml (see hourlyText) and pair.yaml, and $EXAMPLES is the
// repository's examples folder. Besides testscript's own commands, there are:
//
//	exits CODE PROGRAM ARG...   run a program, which must fail with that exit code
//	replace FILE OLD NEW        replace the first OLD in a file
//	entries DIR COUNT           check how many files and folders a folder holds
//	freeport VARIABLE           set a variable to a free port on loopback
//	awaitport PORT              wait until something listens on that port
//	fetch URL                   put a page on stdout
//	json [PATH VALUE]...        check that stdout is one JSON document, with a value at each of gjson's paths
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup:               setUpScript,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":     scriptCommand(2, scriptExits),
			"replace":   scriptCommand(3, scriptReplace),
			"entries":   scriptCommand(2, scriptEntries),
			"freeport":  scriptCommand(1, scriptFreePort),
			"awaitport": scriptCommand(1, scriptAwaitPort),
			"fetch":     scriptCommand(1, scriptFetch),
			"json":      scriptCommand(0, scriptJSON),
		},
	})
}

// scriptTestKey finds a script's own testing.TB among its values.
type scriptTestKey struct{}

func setUpScript(env *testscript.Env) error {
	env.Values[scriptTestKey{}] = env.T()
	env.Setenv("EXAMPLES", testkit.Root("examples"))

	return errors.Join(
		os.WriteFile(filepath.Join(env.WorkDir, "hourly.yaml"), []byte(hourlyText()), 0o600),
		os.WriteFile(filepath.Join(env.WorkDir, "pair.yaml"), []byte(readFile("testdata", "pair.yaml")), 0o600),
	)
}

func scriptTest(ts *testscript.TestScript) testing.TB {
	return ts.Value(scriptTestKey{}).(testing.TB)
}

// scriptCommand makes a command that needs some arguments, and cannot be negated.
func scriptCommand(
	minArgs int, run func(*testscript.TestScript, []string),
) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < minArgs {
			ts.Fatalf("this command takes no ! and needs %d arguments", minArgs)
		}
		run(ts, args)
	}
}

func scriptExits(ts *testscript.TestScript, args []string) {
	wantCode := testkit.Must(strconv.Atoi(args[0]))
	err := ts.Exec(args[1], args[2:]...)

	var exit *exec.ExitError
	if !errors.As(err, &exit) || exit.ExitCode() != wantCode {
		ts.Fatalf("the program ended with %v, want exit code %d", err, wantCode)
	}
}

func scriptReplace(ts *testscript.TestScript, args []string) {
	before, after, found := strings.Cut(ts.ReadFile(args[0]), args[1])
	if !found {
		ts.Fatalf("%q is not in %s", args[1], args[0])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(before+args[2]+after), 0o600))
}

func scriptEntries(ts *testscript.TestScript, args []string) {
	entries, err := os.ReadDir(ts.MkAbs(args[0]))
	ts.Check(err)
	if strconv.Itoa(len(entries)) != args[1] {
		ts.Fatalf("%s holds %v, want %s entries", args[0], entries, args[1])
	}
}

func scriptFreePort(ts *testscript.TestScript, args []string) {
	ts.Setenv(args[0], strconv.Itoa(testkit.FreePort(scriptTest(ts))))
}

func scriptAwaitPort(ts *testscript.TestScript, args []string) {
	testkit.AwaitPort(scriptTest(ts), testkit.Must(strconv.Atoi(args[0])))
}

func scriptFetch(ts *testscript.TestScript, args []string) {
	printf(ts.Stdout(), "%s", fetch(scriptTest(ts), args[0]))
}
