package main

import (
	"cmp"
	"crypto/ecdsa"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

// The commands of a testnet get from a folder to its contracts in steps, and each takes as many as it needs:
// openFolder reads the settings, dial reaches a node, connect finds the contracts, follow reads their history, and
// withSession adds the folder's key.

// testnetDir is where testnet init writes by default.
const testnetDir = "testnet"

func dirFlag() cli.Flag {
	return &cli.StringFlag{
		Name:  "dir",
		Value: ".",
		Usage: "`FOLDER` The operator's or a member's folder; the top of a testnet means the operator's",
	}
}

func rpcFlag() cli.Flag {
	return &cli.StringSliceFlag{
		Name:        "rpc",
		Usage:       "`URL` A node of the chain, over HTTP or WebSocket; repeat it for fallbacks",
		DefaultText: fromFolder,
	}
}

func passwordFlag() cli.Flag {
	return &cli.StringFlag{
		Name:        "password-file",
		Usage:       "`FILE` File with the password of the folder's keys",
		DefaultText: "password, in the folder",
	}
}

// withConnectionFlags puts the flags that connect reads after a command's own.
func withConnectionFlags(own ...cli.Flag) []cli.Flag {
	deployment := &cli.StringFlag{
		Name:        "deployment",
		Usage:       "`FILE` File with the contracts' addresses",
		DefaultText: fromFolder,
	}
	return append(own, dirFlag(), rpcFlag(), deployment)
}

// isTestnetFolder tells whether dir is the operator's or a member's.
func isTestnetFolder(dir string) bool {
	return exists(filepath.Join(dir, testnet.SettingsFile))
}

// resolveFolder lets the top of a testnet, or the folder in which testnet init ran, stand for the operator's folder.
func resolveFolder(dir string) string {
	candidates := []string{
		filepath.Join(dir, testnet.OperatorDir),
		filepath.Join(dir, testnetDir, testnet.OperatorDir),
	}
	for _, candidate := range candidates {
		if isTestnetFolder(candidate) {
			return candidate
		}
	}
	return dir
}

func openFolder(c *cli.Context, dir string) (*testnet.Folder, error) {
	folder, err := testnet.Open(resolveFolder(dir))
	if err != nil {
		return nil, err
	}
	folder.PasswordFile = cmp.Or(c.String("password-file"), folder.PasswordFile)
	return folder, nil
}

// openOperatorFolder opens the folder of --dir, which must be the operator's.
func openOperatorFolder(c *cli.Context) (*testnet.Folder, error) {
	folder, err := openFolder(c, c.String("dir"))
	if err != nil {
		return nil, err
	}
	return folder, requireOperator(folder)
}

func requireOperator(folder *testnet.Folder) error {
	if folder.Operator == nil {
		return input.Errorf(folder.Dir, 0, "this is a member's folder, and the command needs the operator's")
	}
	return nil
}

// dial reaches the nodes of --rpc or, without it, those of the folder.
func dial(c *cli.Context, dir string) (*chain.Client, error) {
	var settings testnet.Settings
	if !c.IsSet("rpc") || isTestnetFolder(resolveFolder(dir)) {
		folder, err := openFolder(c, dir)
		if err != nil {
			return nil, err
		}
		settings = folder.Settings
	}
	if c.IsSet("rpc") {
		settings.RPC = c.StringSlice("rpc")
	}

	client, err := chain.Dial(settings.RPC...)
	if err != nil {
		return nil, err
	}
	client.Log = newLogger(c)
	client.MaxFeeWei = chain.GweiToWei(settings.FeeLimitGwei())
	return client, nil
}

// connect binds the contracts that --deployment or the folder names. With only a node to go by, it binds those that
// were deployed last on its chain.
func connect(c *cli.Context, dir string) (*chain.Community, error) {
	client, err := dial(c, dir)
	if err != nil {
		return nil, err
	}

	dir = resolveFolder(dir)
	path := cmp.Or(c.String("deployment"), filepath.Join(dir, operator.DeploymentFile))
	if !c.IsSet("deployment") && !exists(path) {
		if isTestnetFolder(dir) {
			return nil, input.Errorf(path, 0,
				"the file is missing: gridmoot deploy writes it into each folder of the testnet")
		}
		return chain.Discover(c.Context, client)
	}

	deployment, err := operator.ReadDeployment(path)
	if err != nil {
		return nil, err
	}
	return chain.Bind(client, deployment), nil
}

// follow reads the community of --dir up to the newest block, from the folder's checkpoint on. The caller closes the
// follower.
func follow(c *cli.Context) (*chain.Follower, error) {
	follower, stopSaving, err := followAndSave(c)
	if err != nil {
		return nil, err
	}
	stopSaving()
	return follower, nil
}

// followAndSave is follow, and keeps the checkpoint up to date until stopSaving is called.
func followAndSave(c *cli.Context) (follower *chain.Follower, stopSaving func(), err error) {
	contracts, err := connect(c, c.String("dir"))
	if err != nil {
		return nil, nil, err
	}
	if err := contracts.Check(c.Context); err != nil {
		return nil, nil, err
	}

	follower = contracts.Follow()
	stopSaving = func() {}
	// The checkpoint is that of the folder's own community.
	folder, err := openFolder(c, c.String("dir"))
	if err == nil && !c.IsSet("deployment") {
		stopSaving = folder.FollowFrom(c.Context, follower)
	}
	if err := follower.Sync(c.Context); err != nil {
		stopSaving()
		return nil, nil, err
	}
	return follower, stopSaving, nil
}

// session is a folder that is ready to send transactions to its contracts.
type session struct {
	*chain.Follower
	folder *testnet.Folder
	key    *ecdsa.PrivateKey
}

// withSession makes a command's action of a function that needs the session of --dir.
func withSession(action func(*cli.Context, session) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		folder, err := openFolder(c, c.String("dir"))
		if err != nil {
			return err
		}
		key, err := folder.Key()
		if err != nil {
			return err
		}
		follower, stopSaving, err := followAndSave(c)
		if err != nil {
			return err
		}
		defer follower.Close()
		defer stopSaving()

		return action(c, session{Follower: follower, folder: folder, key: key})
	}
}
