package operator

import (
	"encoding/json"
	"os"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// DeploymentFile is the usual name of the file that points to the contracts.
const DeploymentFile = "deployment.json"

// WriteDeployment stores where the contracts are. The file holds no secret, so anyone may read it.
func WriteDeployment(path string, deployment chain.Deployment) error {
	text, err := json.MarshalIndent(deployment, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}

// ReadDeployment undoes WriteDeployment.
func ReadDeployment(path string) (chain.Deployment, error) {
	var deployment chain.Deployment
	err := input.ReadJSON(path, chain.LatestVersion, &deployment)
	return deployment, err
}
