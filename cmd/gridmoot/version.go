package main

import (
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/release"
)

func versionFlag() cli.Flag {
	return &cli.BoolFlag{Name: "version", Aliases: []string{"v"}, Usage: "Print the version"}
}

func versionJSONFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "With --version, print JSON"}
}

type versionResult struct {
	Gridmoot string `json:"gridmoot"`
}

func printVersion(c *cli.Context) error {
	printf(c.App.Writer, "%s\n", versionLine())
	return printJSON(c, versionResult{Gridmoot: release.Version()})
}

// versionLine names the release, and the commit if the program was built in a checkout.
func versionLine() string {
	line := programName + " version " + release.Version()
	info, ok := debug.ReadBuildInfo()
	if ok {
		line += revisionNote(info.Settings)
	}
	return line
}

// revisionNote is empty if the build's settings name no commit.
func revisionNote(settings []debug.BuildSetting) string {
	values := map[string]string{}
	for _, setting := range settings {
		values[setting.Key] = setting.Value
	}

	revision := values["vcs.revision"]
	switch {
	case revision == "":
		return ""
	case values["vcs.modified"] == "true":
		return " (revision " + revision + ", with uncommitted changes)"
	default:
		return " (revision " + revision + ")"
	}
}
