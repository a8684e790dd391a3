package main

import (
	"errors"
	"net/url"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func chainCommand() *command {
	return &command{
		name:    "chain",
		summary: "Run a development chain for the testnet, until Ctrl-C",
		description: "The chain is one node that everyone must trust. It keeps its data in the operator's folder. " +
			"Any other EVM node can take its place.",
		flags: []cli.Flag{
			dirFlag(),
			&cli.StringFlag{
				Name:        "listen",
				Usage:       "`HOST:PORT` Address for JSON-RPC, over HTTP and WebSocket",
				DefaultText: "that of the folder's first URL",
			},
		},
		examples: []example{
			{does: "Run the chain of the testnet in ./testnet", line: "gridmoot chain --dir testnet"},
		},
		action: runChain,
	}
}

func runChain(c *cli.Context) error {
	folder, err := openOperatorFolder(c)
	if err != nil {
		return err
	}

	devchain.SendWarningsTo(newLogger(c))
	dataDir := folder.Path("chain")
	node, err := devchain.Start(devchain.Config{Dir: dataDir, Faucet: folder.Account, Listen: chainAddress(c, folder)})
	if err != nil {
		return err
	}
	printf(c.App.ErrWriter, "The chain is at %s, with its data in %s. It is one node, which everyone must trust.\n",
		node.URL(), dataDir)

	<-c.Done()
	return node.Close()
}

// chainAddress is --listen or, without it, where the folder tells members to look for the chain.
func chainAddress(c *cli.Context, folder *testnet.Folder) string {
	if c.String("listen") != "" || len(folder.RPC) == 0 {
		return c.String("listen")
	}

	first, err := url.Parse(folder.RPC[0])
	if err != nil {
		return ""
	}
	return first.Host
}

func deployCommand() *command {
	return &command{
		name:    "deploy",
		summary: "Deploy the contracts, and admit and fund the testnet's members",
		description: "The chain must be running. The contracts' addresses go into each folder, " +
			"so move the members' folders to their machines afterwards.",
		flags: []cli.Flag{dirFlag(), rpcFlag(), passwordFlag(), jsonFlag()},
		examples: []example{
			{does: "Deploy the testnet in ./testnet", line: "gridmoot deploy --dir testnet"},
		},
		action: deploy,
	}
}

func deploy(c *cli.Context) error {
	folder, err := openOperatorFolder(c)
	if err != nil {
		return err
	}
	deploymentPath := folder.Path(operator.DeploymentFile)
	if exists(deploymentPath) {
		return input.Errorf(deploymentPath, 0,
			"the contracts are deployed already; to start afresh, make a new testnet")
	}

	memberDirs := testnet.MemberDirs(filepath.Join(folder.Dir, ".."))
	applicants, applicantsErr := readApplicants(memberDirs)
	charter, charterErr := folder.Charter()
	key, keyErr := folder.Key()
	client, dialErr := dial(c, folder.Dir)
	if err := errors.Join(applicantsErr, charterErr, keyErr, dialErr); err != nil {
		return err
	}
	defer client.Close()

	if err := folder.EnsureFunds(c.Context, client, len(applicants)); err != nil {
		return err
	}
	contracts, err := operator.Deploy(c.Context, client, key, charter, folder.Operator.Funds(), applicants)
	if err != nil {
		return err
	}

	deployment := contracts.Deployment
	out := c.App.Writer
	printf(out, "registry    %s\n", deployment.Registry)
	printf(out, "planning    %s\n", deployment.Planning)
	printf(out, "monitoring  %s\n", deployment.Monitoring)
	printf(out, "accounting  %s\n", deployment.Accounting)
	printf(out, "Admitted and funded %s on chain %d.\n", plural(len(applicants), "member"), deployment.ChainID)
	if deployment.IsVersion1() {
		printWarnings(c.App.ErrWriter, []string{"the folder has no limits, so these are contracts of version 1, " +
			"under which an outage costs a member dearly; gridmoot testnet init makes a folder for version 2"})
	}
	shareErr := shareDeployment(deployment, append(memberDirs, folder.Dir))
	return errors.Join(shareErr, printJSON(c, admissionResultOf(deployment, applicants)))
}
