package main

import (
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func testnetAddCommand() *command {
	return &command{
		name:        "add",
		summary:     "Make folders for a scenario's members that have none yet",
		description: "Prints the new folders. They take part once gridmoot admit has admitted them.",
		arguments:   "SCENARIO",
		flags:       memberFolderFlags(),
		examples: []example{
			{does: "After you have added members to the scenario", line: "gridmoot testnet add scenario.yaml"},
		},
		action: addToTestnet,
	}
}

func addToTestnet(c *cli.Context) error {
	folder, err := openFolder(c, c.String("out"))
	if err != nil {
		return err
	}

	if err := requireOperator(folder); err != nil {
		return err
	}

	// New members get the testnet's days, whatever their scenario says.
	calendar, err := folder.Calendar()
	if err != nil {
		return err
	}
	s, err := loadScenario(c, scenario.Variant{Start: calendar.Time(0), Days: calendar.Days(), FillMissing: true})
	if err != nil {
		return err
	}

	progress := newProgress(c.App.ErrWriter)
	added, err := testnet.AddMembers(progress.listenTo(c.Context), c.String("out"), s, folder, readMemberSettings(c))
	progress.clear()
	for _, dir := range added {
		printf(c.App.Writer, "%s\n", dir)
	}
	switch {
	case err != nil:
		noteKeptFolders(c, added)
		return err
	case len(added) == 0:
		return badInput("every member of the scenario has a folder already")
	}
	return printJSON(c, foldersResult{Dir: c.String("out"), MemberFolders: added})
}

func noteKeptFolders(c *cli.Context, folders []string) {
	if len(folders) > 0 {
		noteInterruption(c, "Kept %s. gridmoot testnet add makes the others.", plural(len(folders), "member folder"))
	}
}
