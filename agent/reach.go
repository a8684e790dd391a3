package agent

import (
	"context"
	"crypto/ecdsa"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
)

// AskToDial finds out whether a member can be reached. It has the agent at peerEndpoint dial the endpoint that the
// member has announced, and tells whether that got through. key is the member's account, and number its number in the
// registry. An error means that the peer could not be asked.
func AskToDial(ctx context.Context, key *ecdsa.PrivateKey, number uint32, peerEndpoint string) (bool, error) {
	return mesh.AskToDial(ctx, key, number, peerEndpoint)
}
