package sim

import (
	"os"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
)

const (
	// KeptChain is the folder, in the results, of a chain that was kept for an audit.
	KeptChain = "chain"
	// pendingChain is where that chain lies while it runs. It takes the place of an
	// earlier one only when there are results to go with it.
	pendingChain = "chain.partial"
)

// replaceKeptChain removes an earlier run's chain, which does not match the new
// results, and puts this run's in its place if that is to be kept.
func replaceKeptChain(options Options, deployment chain.Deployment) error {
	if err := removeChain(options.Out, KeptChain); err != nil {
		return err
	}
	if !options.KeepChain {
		return nil
	}
	kept := filepath.Join(options.Out, KeptChain)
	if err := os.Rename(filepath.Join(options.Out, pendingChain), kept); err != nil {
		return err
	}
	return operator.WriteDeployment(filepath.Join(kept, operator.DeploymentFile), deployment)
}

// removeChain removes a folder of the results, but only if it holds a chain. Any
// other folder of that name is the user's own.
func removeChain(out, name string) error {
	dir := filepath.Join(out, name)
	if out == "" || !devchain.Exists(dir) {
		return nil
	}
	return os.RemoveAll(dir)
}
