// Package doctor checks a testnet's folder against the world around it, and says what to do about each finding. It
// sends no transaction and no set-point, so it can run beside the folder's agent.
//
//	doctor.go    the order of the checks, and the folder's own files
//	nodes.go     the nodes, their chain and the clock
//	funds.go     admission, gas and deposit
//	peers.go     whether other members can reach this one
//	building.go  the data, the broker and its readings
package doctor

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

// Level is how much a finding matters.
type Level string

// The levels.
const (
	OK Level = "ok"
	// Warning is something that works now, and may not for long, or that could not be checked.
	Warning Level = "warning"
	// Problem keeps the folder from doing its part.
	Problem Level = "problem"
)

// Finding is the result of one check.
type Finding struct {
	Check string `json:"check"`
	Level Level  `json:"level"`
	Text  string `json:"text"`
	// Advice is empty if all is well.
	Advice string `json:"advice,omitempty"`
}

// Options say what to examine.
type Options struct {
	Folder *testnet.Folder
	// DeploymentPath is that of the file with the contracts' addresses.
	DeploymentPath string
	// ReadingsWait is the longest that a real building's readings are waited for.
	ReadingsWait time.Duration
	// Report is given each finding as it is made.
	Report func(Finding)
}

// exam holds what earlier checks have found out. A field is nil if its check has failed.
type exam struct {
	Options
	folder   *testnet.Folder
	key      *ecdsa.PrivateKey
	meterKey *ecdsa.PrivateKey
	follower *chain.Follower
	member   *chain.Member
}

// Examine makes every check that the earlier ones leave possible.
func Examine(ctx context.Context, options Options) {
	e := &exam{Options: options, folder: options.Folder}
	if !e.checkFolder() {
		return
	}

	view := &chain.View{}
	deployment, isDeployed := e.readDeployment()
	if e.checkNodes(ctx, deployment.ChainID) && isDeployed {
		e.checkContracts(ctx, deployment)
	}
	if e.follower != nil {
		defer e.follower.Close()
		view = e.follower.View()
		e.checkFunds(ctx)
		e.checkPeers(ctx)
	} else {
		e.warn("chain", "gas, deposit and peers are not checked", "Mend the problems above, and run this again.")
	}
	e.checkBuilding(ctx, view)
}

func (e *exam) ok(check, format string, args ...any) {
	e.Report(Finding{Check: check, Level: OK, Text: fmt.Sprintf(format, args...)})
}

func (e *exam) warn(check, text, advice string) {
	e.Report(Finding{Check: check, Level: Warning, Text: text, Advice: advice})
}

func (e *exam) fail(check, text, advice string) {
	e.Report(Finding{Check: check, Level: Problem, Text: text, Advice: advice})
}

// checkFolder is false if the settings cannot be used.
func (e *exam) checkFolder() bool {
	f := e.folder
	if err := f.CheckSettings(); err != nil {
		e.fail("folder", err.Error(), "Correct the file.")
		return false
	}

	var keyErr, meterErr error
	e.key, keyErr = f.Key()
	if f.Member != nil {
		e.meterKey, meterErr = f.MeterKey()
	}
	switch {
	case keyErr != nil || meterErr != nil:
		e.fail("folder", cmp.Or(keyErr, meterErr).Error(),
			"Name the file with the folder's password with --password-file, or restore the keys from a backup.")
	case chain.Address(e.key) != f.Account:
		e.fail("folder",
			fmt.Sprintf("the key is that of %s, and the settings name %s", chain.Address(e.key), f.Account),
			"Restore keystore/account.json and settings.json from the same folder.")
		e.key = nil
	default:
		e.ok("folder", "the settings are sound, and the keys of %s unlock", f.Account)
	}
	return true
}

func (e *exam) readDeployment() (deployment chain.Deployment, ok bool) {
	deployment, err := operator.ReadDeployment(e.DeploymentPath)
	if err != nil {
		e.fail("contracts", err.Error(), "The operator runs gridmoot deploy, which writes this file. "+
			"A member copies it from the operator's folder.")
	}
	return deployment, err == nil
}

// checkContracts also reads the community's history, from the folder's checkpoint on.
func (e *exam) checkContracts(ctx context.Context, deployment chain.Deployment) {
	client, err := chain.Dial(e.folder.RPC...)
	if err != nil {
		return // checkNodes has reported it
	}
	follower := chain.Bind(client, deployment).Follow()

	err = follower.CheckAll(ctx)
	if err == nil {
		stop := e.folder.FollowFrom(ctx, follower)
		err = follower.Sync(ctx)
		stop()
	}
	switch {
	case err == nil:
		e.follower = follower
		e.ok("contracts", "version %d, read up to block %d", deployment.Version, follower.View().Block)
		return
	case chain.IsElsewhere(err):
		e.fail("contracts", err.Error(),
			"The chain was started afresh, or deployment.json is another community's. Ask the operator.")
	case errors.Is(err, chain.ErrNoAnswer):
		e.fail("contracts", err.Error(), "Run this again. If it lasts, add another node to rpc in settings.json.")
	default:
		e.fail("contracts", err.Error(), "Use a node that is up to date, and serves the logs of all blocks.")
	}
	client.Close()
}
