package main

import (
	"embed"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The shells' scripts know no command. At each Tab they call "gridmoot __complete WORD...", whose last word is the one
// that is being typed. The answer's first line is "files" or "words". Each further line is a word, a tab and its
// description. Files are left to the shell, which knows how to quote their names.

// completeWord is in no family, since it is not for people.
const completeWord = "__complete"

//go:embed completion
var completionScripts embed.FS

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *command {
	return &command{
		name:        "completion",
		summary:     "Print a script that lets a shell complete commands and options",
		description: "Put the example for your shell into its start-up file. In zsh it must come after compinit.",
		arguments:   strings.Join(shells, "|"),
		examples: []example{
			{does: "For bash: source this file from ~/.bashrc", line: "gridmoot completion bash > ~/.gridmoot.bash"},
			{does: "For zsh: source this file from ~/.zshrc", line: "gridmoot completion zsh > ~/.gridmoot.zsh"},
			{does: "For fish", line: "gridmoot completion fish > ~/.config/fish/completions/gridmoot.fish"},
		},
		action: printCompletionScript,
	}
}

func printCompletionScript(c *cli.Context) error {
	shell := c.Args().First()
	if !slices.Contains(shells, shell) {
		return badInput("the shell must be one of %s, not %q", strings.Join(shells, ", "), input.Clip(shell))
	}
	script, err := completionScripts.ReadFile("completion/gridmoot." + shell)
	if err != nil {
		return err
	}
	_, err = c.App.Writer.Write(script)
	return err
}

// completions are what can stand in the place of a word.
type completions struct {
	isFile bool
	offers []offer
}

type offer struct {
	word        string
	description string
}

// printCompletions answers a shell. words follow the program's name.
func printCompletions(out io.Writer, root *command, words []string) {
	if len(words) == 0 {
		words = []string{""}
	}
	typed := words[len(words)-1]
	// bash cuts --flag=value into three words.
	before := slices.DeleteFunc(slices.Clone(words[:len(words)-1]), func(word string) bool { return word == "=" })
	if typed == "=" {
		typed = ""
	}

	found := root.complete(before, typed)
	if found.isFile {
		printf(out, "files\n")
		return
	}
	printf(out, "words\n")
	for _, o := range found.offers {
		if strings.HasPrefix(o.word, typed) {
			printf(out, "%s\t%s\n", o.word, o.description)
		}
	}
}

// complete takes the words between the command's name and the one that is being typed.
func (cmd *command) complete(before []string, typed string) completions {
	if cmd.action == nil && len(before) > 0 {
		sub, err := cmd.subcommand(before[0])
		switch {
		case err != nil:
			return completions{}
		case sub.name == helpName:
			return cmd.completeHelp(before[1:])
		default:
			return sub.complete(before[1:], typed)
		}
	}

	takesFlags := !slices.Contains(before, "--")
	name, _, hasValue := strings.Cut(typed, "=")
	switch {
	case takesFlags && len(before) > 0 && isValueFlag(cmd.flags, before[len(before)-1]):
		return completeValue(cmd.flags, before[len(before)-1], "")
	case takesFlags && hasValue && isValueFlag(cmd.flags, name):
		return completeValue(cmd.flags, name, name+"=")
	case takesFlags && strings.HasPrefix(typed, "-"):
		return completeFlags(cmd.flags)
	case cmd.action == nil:
		return cmd.completeHelp(nil)
	default:
		return cmd.completeArgument(before)
	}
}

// completeHelp offers the commands below a path of commands.
func (cmd *command) completeHelp(path []string) completions {
	if len(path) > 0 && cmd.action == nil {
		sub, err := cmd.subcommand(path[0])
		if err != nil {
			return completions{}
		}
		return sub.completeHelp(path[1:])
	}

	var found completions
	for _, sub := range cmd.subcommands() {
		found.offers = append(found.offers, offer{word: sub.name, description: sub.summary})
	}
	return found
}

func isValueFlag(flags []cli.Flag, word string) bool {
	return strings.HasPrefix(word, "-") && wantsNextWord(flags, word)
}

func completeFlags(flags []cli.Flag) completions {
	found := completions{offers: []offer{{word: "--help", description: "Show the command's help"}}}
	for _, f := range flags {
		help := describeFlag(f.(cli.DocGenerationFlag))
		description := strings.Join(help.words, " ")
		found.offers = append(found.offers, offer{word: "--" + f.Names()[0], description: description})
	}
	return found
}

// completeValue is for a flag that takes a value. prefix goes before each choice.
func completeValue(flags []cli.Flag, word, prefix string) completions {
	name := strings.TrimLeft(word, "-")
	place := slices.IndexFunc(flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
	return completePlaceholder(valueNameOf(flags[place].(cli.DocGenerationFlag)), prefix)
}

func (cmd *command) completeArgument(before []string) completions {
	sorted := flagsFirst(cmd.flags, before)
	given := len(sorted) - 1 - slices.Index(sorted, "--")
	placeholders := strings.Fields(cmd.arguments)
	if strings.Contains(cmd.arguments, "...") {
		given = min(given, len(placeholders)-1)
	}
	if given >= len(placeholders) {
		return completions{}
	}
	return completePlaceholder(strings.Trim(placeholders[given], "[]."), "")
}

// pathPlaceholders are the help's names for a file or a folder.
var pathPlaceholders = []string{
	"FILE", "DIR", "FOLDER", "PATH", "SCENARIO", "INVITATION", "FOLDER_OR_APPLICANT_FILE", "A", "B",
}

// completePlaceholder goes by how the help names a value: DIR, or rounds|turns. Only lower case is typed as it is.
func completePlaceholder(placeholder, prefix string) completions {
	found := completions{isFile: slices.Contains(pathPlaceholders, placeholder)}
	for choice := range strings.SplitSeq(placeholder, "|") {
		if choice == strings.ToLower(choice) {
			found.offers = append(found.offers, offer{word: prefix + choice})
		}
	}
	return found
}
