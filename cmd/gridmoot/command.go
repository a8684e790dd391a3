package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// command is one word of a command line. It has either an action, or families of subcommands.
//
// urfave/cli only parses the flags. Finding the command and printing its help are done here, because that library keeps
// its help's layout in global variables, which go-ethereum changes when it is imported.
type command struct {
	name string
	// summary is one short sentence with no full stop, for lists of commands.
	summary string
	// description follows the summary in the command's own help.
	description string
	// arguments is as the help shows them, and is also what they are counted by. Brackets mark what is optional, and
	// dots what may repeat: "[SCENARIO]", "DIR...".
	arguments string
	// A flag that takes a value starts its usage with a name for that value in backticks: "`DIR` where to write".
	flags    []cli.Flag
	examples []example

	action   cli.ActionFunc
	families []family
}

// family is commands that serve one job. The help lists them under one heading.
type family struct {
	heading  string
	commands []*command
}

// example is a whole command line, and what it does.
type example struct {
	does string
	line string
}

// invocation is a call of one command.
type invocation struct {
	// path is the words that chose the command, such as "gridmoot testnet init". args are the words after them.
	path   string
	args   []string
	stdout io.Writer
	stderr io.Writer
}

// run parses the command's flags, and then does its action or passes the rest of the line to a subcommand.
func (cmd *command) run(ctx context.Context, call invocation) error {
	parser := &cli.App{
		Name:      call.path,
		Flags:     cmd.flags,
		Writer:    call.stdout,
		ErrWriter: call.stderr,
		// With no help flag defined, -h and --help reach OnUsageError as flag.ErrHelp.
		HideHelp: true,
		OnUsageError: func(_ *cli.Context, err error, _ bool) error {
			if errors.Is(err, flag.ErrHelp) {
				return cmd.printHelp(call.stdout, call.path)
			}
			return badInput("%v; see --help", err)
		},
		// The library must not end the process: execute chooses the exit code.
		ExitErrHandler: func(*cli.Context, error) {},
	}

	args := call.args
	if cmd.action == nil {
		parser.Action = func(c *cli.Context) error { return cmd.runSubcommand(c, call) }
	} else {
		parser.Action = func(c *cli.Context) error { return cmd.runAction(c, call) }
		args = flagsFirst(cmd.flags, args)
	}
	return parser.RunContext(ctx, append([]string{cmd.name}, args...))
}

func (cmd *command) runAction(c *cli.Context, call invocation) error {
	if !cmd.takesArguments(c.NArg()) {
		return badInput("usage: %s [options] %s", call.path, cmd.arguments)
	}
	return withJSON(c, cmd.action)
}

func (cmd *command) takesArguments(count int) bool {
	named := len(strings.Fields(cmd.arguments))
	optional := strings.Count(cmd.arguments, "[")
	repeats := strings.Contains(cmd.arguments, "...")
	return count >= named-optional && (count <= named || repeats)
}

func (cmd *command) runSubcommand(c *cli.Context, call invocation) error {
	if c.Bool("version") {
		return withJSON(c, printVersion)
	}
	if c.Bool("json") {
		return badInput("--json goes after the command, or with --version")
	}
	if !c.Args().Present() {
		return cmd.printHelp(call.stdout, call.path)
	}

	sub, err := cmd.subcommand(c.Args().First())
	if err != nil {
		return err
	}
	call.path += " " + sub.name
	call.args = c.Args().Tail()
	return sub.run(c.Context, call)
}

// subcommands lists those of all families.
func (cmd *command) subcommands() []*command {
	var all []*command
	for _, f := range cmd.families {
		all = append(all, f.commands...)
	}
	return all
}

// subcommand finds one by its name. The command must have subcommands.
func (cmd *command) subcommand(name string) (*command, error) {
	var names []string
	for _, sub := range cmd.subcommands() {
		if sub.name == name || (sub.name == helpName && name == helpAlias) {
			return sub, nil
		}
		names = append(names, sub.name)
	}
	return nil, badInput("unknown command %q; the nearest is %s", input.Clip(name), input.Nearest(name, names))
}

// flagsFirst moves flags before arguments, because the parser stops looking for flags at the first argument.
func flagsFirst(flags []cli.Flag, args []string) []string {
	var flagWords, arguments []string
	for len(args) > 0 {
		word := args[0]
		args = args[1:]

		switch {
		case word == "--": // All that follows is arguments.
			arguments = append(arguments, args...)
			args = nil
		case word == "-" || !strings.HasPrefix(word, "-"):
			arguments = append(arguments, word)
		case !wantsNextWord(flags, word):
			flagWords = append(flagWords, word)
		case len(args) == 0:
			// The value is missing. With nothing after the flag, the parser says so.
			return append(flagWords, word)
		default:
			flagWords = append(flagWords, word, args[0])
			args = args[1:]
		}
	}
	return slices.Concat(flagWords, []string{"--"}, arguments)
}

// wantsNextWord tells whether a word is a flag whose value comes next, as with --out but not with --out=DIR.
func wantsNextWord(flags []cli.Flag, word string) bool {
	name := strings.TrimLeft(word, "-")
	for _, f := range flags {
		if slices.Contains(f.Names(), name) {
			_, isSwitch := f.(*cli.BoolFlag)
			return !isSwitch
		}
	}
	return false
}

// badInput is a fault in the command line, which ends the program with exitBadInput.
func badInput(format string, args ...any) error {
	return input.Errorf("", 0, format, args...)
}
