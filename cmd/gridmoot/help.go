package main

import (
	"bufio"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
)

// Scripts read the help. Each command is on a line that starts with spaces and its name, and each flag on a line that
// starts with spaces and --name. Examples start with # and $, so that they are not taken for either.

const (
	helpName  = "help"
	helpAlias = "h"

	// helpWidth is that of a standard terminal.
	helpWidth  = 80
	helpIndent = "  "
)

func helpFamily() family {
	help := &command{
		name:      helpName,
		summary:   "Show a command's options and examples",
		arguments: "[COMMAND...]",
		action:    showHelp,
		examples: []example{
			{does: "The same as gridmoot testnet init --help", line: "gridmoot help testnet init"},
		},
	}
	return family{heading: "Get help", commands: []*command{help, completionCommand()}}
}

func showHelp(c *cli.Context) error {
	cmd := rootCommand()
	path := programName
	for _, name := range c.Args().Slice() {
		if cmd.action != nil {
			break // The other words are the command's own arguments.
		}
		sub, err := cmd.subcommand(name)
		if err != nil {
			return err
		}
		cmd = sub
		path += " " + sub.name
	}
	return cmd.printHelp(c.App.Writer, path)
}

// printHelp writes the command's page. path is the words that call it.
func (cmd *command) printHelp(w io.Writer, path string) error {
	out := bufio.NewWriter(w)

	printf(out, "%s.\n\nUsage: %s\n", cmd.summary, cmd.usage(path))
	if cmd.description != "" {
		printf(out, "\n%s\n", strings.Join(wrap(strings.Fields(cmd.description), helpWidth), "\n"))
	}

	nameWidth := 0
	for _, sub := range cmd.subcommands() {
		nameWidth = max(nameWidth, len(sub.name))
	}
	for _, f := range cmd.families {
		printf(out, "\n%s:\n", f.heading)
		for _, sub := range f.commands {
			printEntry(out, sub.name, nameWidth, strings.Fields(sub.summary))
		}
	}

	printf(out, "\nOptions:\n")
	printFlags(out, cmd.flags)

	printf(out, "\nExamples:")
	for _, e := range cmd.examples {
		printf(out, "\n%s# %s\n%s$ %s\n", helpIndent, e.does, helpIndent, e.line)
	}
	return out.Flush()
}

func (cmd *command) usage(path string) string {
	if cmd.action == nil {
		return path + " COMMAND [options] [arguments]"
	}
	return strings.TrimSpace(path + " [options] " + cmd.arguments)
}

// printFlags lists a command's flags, and --help after them.
func printFlags(out io.Writer, flags []cli.Flag) {
	var entries []flagHelp
	for _, f := range flags {
		entries = append(entries, describeFlag(f.(cli.DocGenerationFlag)))
	}
	entries = append(entries, flagHelp{label: "--help, -h", words: strings.Fields("Show this help")})

	labelWidth := 0
	for _, entry := range entries {
		labelWidth = max(labelWidth, len(entry.label))
	}
	for _, entry := range entries {
		printEntry(out, entry.label, labelWidth, entry.words)
	}
}

// flagHelp is a flag's entry in the help.
type flagHelp struct {
	// label is the flag as it is typed, such as "--out DIR".
	label string
	// words explain it. A line may break between them.
	words []string
}

func describeFlag(f cli.DocGenerationFlag) flagHelp {
	names := f.Names()
	help := flagHelp{label: "--" + names[0], words: strings.Fields(f.GetUsage())}
	for _, letter := range names[1:] {
		help.label += ", -" + letter
	}
	if !f.TakesValue() {
		return help
	}

	help.label += " " + valueNameOf(f)
	help.words = help.words[1:]

	for _, variable := range f.GetEnvVars() {
		help.words = append(help.words, "(or set "+variable+")")
	}
	fallback := strings.Trim(f.GetDefaultText(), `"`)
	if fallback != "" {
		help.words = append(help.words, "(default: "+fallback+")")
	}
	return help
}

// valueNameOf is for a flag that takes a value.
func valueNameOf(f cli.DocGenerationFlag) string {
	return strings.Trim(strings.Fields(f.GetUsage())[0], "`")
}

// printEntry writes a label, and beside it a text that may take several lines.
func printEntry(out io.Writer, label string, labelWidth int, words []string) {
	const gap = "  "

	textWidth := helpWidth - len(helpIndent) - labelWidth - len(gap)
	for _, line := range wrap(words, textWidth) {
		printf(out, "%s%-*s%s%s\n", helpIndent, labelWidth, label, gap, line)
		label = ""
	}
}

// wrap joins words into lines of at most width characters. A longer word gets a line of its own.
func wrap(words []string, width int) []string {
	var lines []string
	for _, word := range words {
		last := len(lines) - 1
		fits := last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width
		if fits {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
