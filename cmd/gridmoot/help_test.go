package main

import (
	"io"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// commandsByPath holds a command and all below it, each under the words that call it.
func commandsByPath(cmd *command, path string) map[string]*command {
	all := map[string]*command{path: cmd}
	for _, sub := range cmd.subcommands() {
		for subPath, found := range commandsByPath(sub, path+" "+sub.name) {
			all[subPath] = found
		}
	}
	return all
}

// dryRun parses and checks a command line as the program does, and returns the path of the command that would run.
func dryRun(t *testing.T, line string) (string, error) {
	root := rootCommand()
	reached := ""
	for path, cmd := range commandsByPath(root, programName) {
		if cmd.action != nil {
			cmd.action = func(c *cli.Context) error {
				reached = path
				return printOwnJSON(c, path)
			}
		}
	}

	line, _, _ = strings.Cut(line, " > ") // The rest is for the shell.
	args := strings.Fields(strings.TrimPrefix(line, programName))
	err := root.run(t.Context(), invocation{path: programName, args: args, stdout: io.Discard, stderr: io.Discard})
	return reached, err
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	for path, cmd := range commandsByPath(rootCommand(), programName) {
		if len(cmd.examples) == 0 {
			t.Errorf("%s has no example", path)
		}

		for _, e := range cmd.examples {
			reached, err := dryRun(t, e.line)
			if err != nil {
				t.Errorf("the example %q is refused: %v", e.line, err)
			} else if !strings.HasPrefix(reached+" ", path+" ") {
				t.Errorf("the example %q of %s runs %q", e.line, path, reached)
			}
		}
	}
}

func helpText(cmd *command, path string) string {
	var text strings.Builder
	testkit.OK(cmd.printHelp(&text, path))
	return text.String()
}

// firstGroups lists what a pattern's first group matches in a text.
func firstGroups(pattern, text string) []string {
	var groups []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

func TestAScriptCanReadCommandsAndFlagsFromTheHelp(t *testing.T) {
	for path, cmd := range commandsByPath(rootCommand(), programName) {
		text := helpText(cmd, path)

		var wantFlags []string
		for _, f := range cmd.flags {
			wantFlags = append(wantFlags, f.Names()[0])
		}
		wantFlags = append(wantFlags, "help")
		gotFlags := firstGroups(`(?m)^ +--([a-z-]+)`, text)
		if !slices.Equal(gotFlags, wantFlags) {
			t.Errorf("the help of %s lists the flags %q, want %q", path, gotFlags, wantFlags)
		}

		var wantCommands []string
		for _, sub := range cmd.subcommands() {
			wantCommands = append(wantCommands, sub.name)
		}
		gotCommands := firstGroups(`(?m)^ +([a-z]+)`, text)
		if cmd.action == nil && !slices.Equal(gotCommands, wantCommands) {
			t.Errorf("the help of %s lists the commands %q, want %q", path, gotCommands, wantCommands)
		}
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	for path, cmd := range commandsByPath(rootCommand(), programName) {
		for line := range strings.SplitSeq(helpText(cmd, path), "\n") {
			if utf8.RuneCountInString(line) > helpWidth {
				t.Errorf("the help of %s has a line over %d columns: %s", path, helpWidth, line)
			}
		}
	}
}

func TestEveryFlagNamesItsValue(t *testing.T) {
	valueThenText := regexp.MustCompile("^`[^` ]+` [A-Z]")
	for path, cmd := range commandsByPath(rootCommand(), programName) {
		for _, f := range cmd.flags {
			documented := f.(cli.DocGenerationFlag)
			if documented.TakesValue() && !valueThenText.MatchString(documented.GetUsage()) {
				t.Errorf("%s --%s: the usage must start with its value's name in backticks", path, f.Names()[0])
			}
		}
	}
}

func TestVersionNamesTheRevisionIfThereIsOne(t *testing.T) {
	revision := debug.BuildSetting{Key: "vcs.revision", Value: "3e8ab83"}
	clean := debug.BuildSetting{Key: "vcs.modified", Value: "false"}
	modified := debug.BuildSetting{Key: "vcs.modified", Value: "true"}

	settingsByNote := map[string][]debug.BuildSetting{
		"":                    {{Key: "GOOS", Value: "linux"}},
		" (revision 3e8ab83)": {revision, clean},
		" (revision 3e8ab83, with uncommitted changes)": {revision, modified},
	}
	for want, settings := range settingsByNote {
		got := revisionNote(settings)
		if got != want {
			t.Errorf("%v gives %q, want %q", settings, got, want)
		}
	}
}

func TestComposeFileRunsCommandsThatParse(t *testing.T) {
	var compose struct {
		Services map[string]struct {
			Build   string
			Command []string
		}
	}
	testkit.OK(yaml.Unmarshal([]byte(readFile(testkit.Root("compose.yaml"))), &compose))

	var reached []string
	for name, service := range compose.Services {
		if service.Build == "" {
			continue
		}
		// A step that is done only once follows a test of the shell.
		words := strings.Split(strings.Join(service.Command, " "), "|| ")
		path, err := dryRun(t, words[len(words)-1])
		if err != nil {
			t.Errorf("the command of %s is refused: %v", name, err)
		}
		reached = append(reached, strings.TrimPrefix(path, programName+" "))
	}

	slices.Sort(reached)
	want := []string{"agent", "chain", "deploy", "operate", "testnet init"}
	if !slices.Equal(slices.Compact(reached), want) {
		t.Errorf("the services run %q, want %q", reached, want)
	}
}
