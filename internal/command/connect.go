package command

import (
	"cmp"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/operator"
)

func connectionFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "dir", Value: ".", Usage: "the operator's or a member's `FOLDER`"},
		&cli.StringSliceFlag{Name: "rpc", Usage: "a node's HTTP or WebSocket `URL`; repeat it for fallbacks", DefaultText: "the folder's"},
		&cli.StringFlag{Name: "deployment", Usage: "`FILE` that says where the contracts are", DefaultText: "the folder's"},
	}
}

func connect(c *cli.Context, dir string) (*chain.Community, error) {
	deployment, err := operator.ReadDeployment(cmp.Or(c.String("deployment"), filepath.Join(dir, operator.DeploymentFile)))
	if err != nil {
		return nil, err
	}
	client, err := chain.Dial(c.StringSlice("rpc")...)
	return chain.Bind(client, deployment), err
}
