package mesh

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"strings"
	"time"

	gethcrypto "github.com/ethereum/go-ethereum/crypto"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
)

// dialBackID names version 1 of the exchange by which a member finds out whether others can reach it.
//
// The asker writes a dialRequest, and the other side a dialAnswer. The asker has a peer ID of its own, because a second
// host with the member's ID would take requests that are meant for the running agent.
const dialBackID = "/gridmoot/dial-back/1"

const (
	maxDialMessageBytes = 1 << 10
	// dialBackTimeout covers the way to the peer, and its two tries: directly and through a relay.
	dialBackTimeout = 3 * probeTimeout
)

// dialRequest asks a peer to dial the endpoint that a member has announced. No other address can be named.
type dialRequest struct {
	Member uint32
	// Signature is that of the member's peer key over dialConsent.
	Signature []byte
}

type dialAnswer struct {
	Reached bool
}

// dialConsent lets one asker speak for a member.
func dialConsent(asker peer.ID) []byte {
	return []byte(dialBackID + " " + asker.String())
}

// AskToDial has the agent at an endpoint dial a member, and tells whether it got through. key is that member's.
func AskToDial(ctx context.Context, key *ecdsa.PrivateKey, member uint32, endpoint string) (reached bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, dialBackTimeout)
	defer cancel()

	info, endpointErr := parseEndpoint(endpoint)
	identity, identityErr := deriveIdentity(key)
	if err := errors.Join(endpointErr, identityErr); err != nil {
		return false, err
	}
	asker, err := listenAsStranger()
	if err != nil {
		return false, err
	}
	defer func() { _ = asker.Close() }()

	signature, err := identity.Sign(dialConsent(asker.libp2p.ID()))
	if err != nil {
		return false, err
	}
	if !asker.Reaches(ctx, endpoint) {
		return false, errSilent
	}
	stream, err := asker.libp2p.NewStream(ctx, info.ID, dialBackID)
	if err != nil {
		return false, err
	}
	stopWatching := resetWhenDone(ctx, stream)
	defer stopWatching()

	if err := writeMessage(stream, dialRequest{Member: member, Signature: signature}); err != nil {
		return false, err
	}
	var answer dialAnswer
	_, err = readMessage(stream, maxDialMessageBytes, &answer)
	return answer.Reached, err
}

// listenAsStranger starts a host that nobody knows, on loopback.
func listenAsStranger() (*Host, error) {
	key, err := gethcrypto.GenerateKey()
	if err != nil {
		return nil, err
	}
	return Listen(key, Network{})
}

// answerDialRequest serves one member at a time, as each request starts a host.
func (h *Host) answerDialRequest(server Server, stream network.Stream) error {
	var request dialRequest
	_ = stream.SetDeadline(time.Now().Add(transferTimeout))
	if _, err := readMessage(stream, maxDialMessageBytes, &request); err != nil {
		return err
	}
	// The member may just have announced a new address.
	if server.CatchUp != nil {
		server.CatchUp()
	}
	endpoint := server.Endpoint(request.Member)
	if !isSignedBy(endpoint, dialConsent(stream.Conn().RemotePeer()), request.Signature) {
		return errStranger
	}

	if !h.diallingBack.TryLock() {
		return errTooFast
	}
	defer h.diallingBack.Unlock()
	return writeMessage(stream, dialAnswer{Reached: h.dialsAfresh(endpoint)})
}

func isSignedBy(endpoint string, message, signature []byte) bool {
	info, err := parseEndpoint(endpoint)
	if err != nil {
		return false
	}
	publicKey, err := info.ID.ExtractPublicKey()
	if err != nil {
		return false
	}
	isValid, err := publicKey.Verify(message, signature)
	return err == nil && isValid
}

// dialsAfresh uses a new host, because a connection that the member has opened to this one would prove nothing. Only a
// relay is tried from this host, since relays refuse strangers.
func (h *Host) dialsAfresh(endpoint string) bool {
	stranger, err := listenAsStranger()
	if err != nil {
		return false
	}
	defer func() { _ = stranger.Close() }()

	ctx := context.Background()
	return stranger.Reaches(ctx, endpoint) || (strings.Contains(endpoint, viaRelay) && h.Reaches(ctx, endpoint))
}
