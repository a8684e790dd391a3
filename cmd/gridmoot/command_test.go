package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestFlagsAreMovedBeforeArguments(t *testing.T) {
	flags := []cli.Flag{&cli.StringFlag{Name: "out"}, &cli.BoolFlag{Name: "json"}}
	tests := []struct {
		name string
		line string
		want string
	}{
		{name: "a value stays with its flag", line: "a --out dir b", want: "--out dir -- a b"},
		{name: "a switch takes no value", line: "--json a", want: "--json -- a"},
		{name: "a joined value takes no more", line: "--out=dir a", want: "--out=dir -- a"},
		{name: "a value may look like a flag", line: "a -out -1", want: "-out -1 -- a"},
		{name: "two dashes end the flags", line: "a -- --json", want: "-- a --json"},
		{name: "one dash is an argument", line: "- --json", want: "--json -- -"},
		{name: "a missing value stays missing", line: "a --out", want: "--out"},
	}
	for _, test := range tests {
		got := flagsFirst(flags, strings.Fields(test.line))
		if !slices.Equal(got, strings.Fields(test.want)) {
			t.Errorf("%s: %q became %q, want %q", test.name, test.line, got, test.want)
		}
	}
}

func TestArgumentsAreCountedByTheirUsage(t *testing.T) {
	wantCounts := map[string][]int{
		"":            {0},
		"NAME":        {1},
		"[SCENARIO]":  {0, 1},
		"DIR...":      {1, 2, 3},
		"[FOLDER...]": {0, 1, 2, 3},
	}
	for arguments, want := range wantCounts {
		cmd := &command{arguments: arguments}
		for count := range 4 {
			got := cmd.takesArguments(count)
			if got != slices.Contains(want, count) {
				t.Errorf("%q takes %d arguments: %t", arguments, count, got)
			}
		}
	}
}
