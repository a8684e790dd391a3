package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/release"
)

// execute runs a command line until it ends or is interrupted, and gives the exit code.
func execute(args []string, stdout, stderr io.Writer) int {
	signalled, stopListening := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stopListening()
	ctx, interrupt := context.WithCancel(context.Background())
	defer interrupt()
	context.AfterFunc(signalled, func() {
		stopListening() // a second Ctrl-C ends the program at once
		interrupt()
	})
	app := &cli.App{
		Name: "gridmoot", Usage: "plan and settle a community's electricity with no central aggregator",
		Version: release.Version(), Writer: stdout, ErrWriter: stderr, Commands: commands(),
		ExitErrHandler: func(*cli.Context, error) {}, OnUsageError: usageError,
	}
	app.Action = chooseCommand(app.Commands, cli.ShowAppHelp)
	prepare(app.Commands)
	err := app.RunContext(ctx, append(args[:1:1], flagsFirst(app.Commands, nil, args[1:])...))
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	if say(stderr, "gridmoot: %v\n", err); input.IsBad(err) {
		return 2
	}
	return 1
}

func commands() []*cli.Command {
	return slices.Concat(simulationCommands(), studyCommands(), fileCommands(), []*cli.Command{flexCommand(), importCommand(), auditCommand()}, testnetCommands())
}

// say prints to a terminal, about whose failure nothing can be done.
func say(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func badInput(format string, args ...any) error { return input.Errorf("", 0, format, args...) }

func usageError(_ *cli.Context, err error, _ bool) error { return badInput("%v; see --help", err) }

func chooseCommand(commands []*cli.Command, help cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		if !c.Args().Present() {
			return help(c)
		}
		var names []string
		for _, command := range commands {
			names = append(names, command.Name)
		}
		return badInput("unknown command %q; the nearest is %s", input.Clip(c.Args().First()), input.Nearest(c.Args().First(), names))
	}
}

// prepare makes every command count its arguments by its ArgsUsage, in which
// brackets mark what is optional and dots what may repeat.
func prepare(commands []*cli.Command) {
	for _, command := range commands {
		command.OnUsageError, command.HideHelpCommand = usageError, true
		if prepare(command.Subcommands); command.Action == nil {
			command.Action = chooseCommand(command.Subcommands, cli.ShowSubcommandHelp)
			continue
		}
		action, usage := command.Action, command.ArgsUsage
		command.Action = func(c *cli.Context) error {
			most := len(strings.Fields(usage))
			if c.NArg() < most-strings.Count(usage, "[") || c.NArg() > most && !strings.Contains(usage, "...") {
				return badInput("usage: %s [options] %s", c.Command.HelpName, usage)
			}
			return action(c)
		}
	}
}

// flagsFirst moves flags before arguments, which is where urfave/cli v2 wants them.
func flagsFirst(commands []*cli.Command, flags []cli.Flag, args []string) []string {
	if len(commands) > 0 {
		for _, command := range commands {
			if len(args) > 0 && command.HasName(args[0]) {
				return append(args[:1:1], flagsFirst(command.Subcommands, command.Flags, args[1:])...)
			}
		}
		return args
	}
	var named, plain []string
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			plain = append(plain, args[i+1:]...)
			break
		}
		if !strings.HasPrefix(args[i], "-") || args[i] == "-" {
			plain = append(plain, args[i])
			continue
		}
		named = append(named, args[i])
		takesValue := slices.ContainsFunc(flags, func(f cli.Flag) bool {
			_, isSwitch := f.(*cli.BoolFlag)
			return !isSwitch && slices.Contains(f.Names(), strings.TrimLeft(args[i], "-"))
		})
		if takesValue && i+1 == len(args) {
			return named
		} else if takesValue {
			i++
			named = append(named, args[i])
		}
	}
	return slices.Concat(named, []string{"--"}, plain)
}

// oneOf is a flag with few values. The first is its default, unless it is empty.
func oneOf(name, usage string, choices ...string) *cli.StringFlag {
	listed := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return choice == "" })
	return &cli.StringFlag{
		Name: name, Value: choices[0], Usage: usage + ": " + strings.Join(listed, ", "),
		Action: func(_ *cli.Context, value string) error {
			if !slices.Contains(choices, value) {
				return badInput("--%s must be one of %s, not %q", name, strings.Join(listed, ", "), input.Clip(value))
			}
			return nil
		},
	}
}
