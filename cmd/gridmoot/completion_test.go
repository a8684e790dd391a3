package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// completed gives the words that a line can end in, or "files". The line's words are separated by single spaces.
func completed(line string) string {
	var out strings.Builder
	printCompletions(&out, rootCommand(), strings.Split(line, " "))
	if out.String() == "files\n" {
		return "files"
	}
	return strings.Join(firstGroups(`(?m)^(.*)\t`, out.String()), " ")
}

func TestCompletionFollowsTheCommandTree(t *testing.T) {
	wordsByLine := map[string]string{
		"co":                         "compare correct completion",
		"testnet ":                   "init add extend",
		"help learn b":               "battery",
		"help plan ":                 "",
		"nothing ":                   "",
		"--v":                        "--version",
		"plan a.yaml --s":            "--seed --start",
		"plan --protocol ":           "rounds turns",
		"plan --protocol=t":          "--protocol=turns",
		"plan --protocol =":          "rounds turns",
		"plan --protocol = t":        "turns",
		"plan --days ":               "",
		"plan --out ":                "files",
		"plan --days 3 --json ":      "files",
		"plan a.yaml ":               "",
		"plan -- -":                  "files",
		"compare a.yaml b.yaml ":     "files",
		"correct ":                   "",
		"correct 2025-01-15 ":        "files",
		"withdraw ":                  "all",
		"completion ":                "bash zsh fish",
		"import meters --step 1":     "15m 1h",
		"learn thermal --decimal co": "comma",
	}
	for line, want := range wordsByLine {
		if completed(line) != want {
			t.Errorf("%q is completed to %q, want %q", line, completed(line), want)
		}
	}
}

// inShell runs a script with gridmoot's completion loaded, in an empty folder. No word may have been run as a command.
func inShell(t *testing.T, shell, script string, args ...string) string {
	if _, err := exec.LookPath(shell); err != nil {
		t.Skipf("there is no %s", shell)
	}
	t.Chdir(t.TempDir())
	testkit.OK(os.WriteFile("my $(touch ran).yaml", nil, 0o600))

	script = gridmoot(t, exitSuccess, "completion", shell) + script
	output, err := exec.CommandContext(t.Context(), shell, append([]string{"-c", script}, args...)...).CombinedOutput()
	if err != nil || exists("ran") {
		t.Fatalf("%s ended with %v, or ran a word as a command:\n%s", shell, err, output)
	}
	return string(output)
}

func TestBashCompletes(t *testing.T) {
	// compopt works only at a real Tab, so this one shows what it is told.
	const script = `
		compopt() { echo -n "no files: "; }
		tab() { COMP_WORDS=(gridmoot "$@"); COMP_CWORD=$#; _gridmoot; echo "${COMPREPLY[*]}."; }
		complete -p gridmoot
		tab testnet ""
		tab plan 'my $(touch ran).yaml' --protocol t
		tab plan 'my $(touch ran)'`
	got := inShell(t, "bash", script)
	want := "complete -o default -F _gridmoot gridmoot\nno files: init add extend.\nno files: turns.\n.\n"
	if got != want {
		t.Errorf("bash gives %q, want %q", got, want)
	}
}

func TestFishCompletes(t *testing.T) {
	const script = `
		complete -C 'gridmoot testnet e'
		complete -C 'gridmoot plan --protocol '
		complete -C 'gridmoot plan m'`
	got := inShell(t, "fish", script)
	want := "extend\tAs the operator, add days to a community\nrounds\nturns\nmy $(touch ran).yaml\n"
	if got != want {
		t.Errorf("fish gives %q, want %q", got, want)
	}
}
