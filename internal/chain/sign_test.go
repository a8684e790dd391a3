package chain_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// twinOf is the other signature that recovers the same key: s is mirrored in the curve's order, and the recovery ID is
// flipped between 27 and 28.
func twinOf(signature []byte) []byte {
	twin := slices.Clone(signature)
	s := new(big.Int).SetBytes(signature[32:64])
	s.Sub(crypto.S256().Params().N, s).FillBytes(twin[32:64])
	twin[64] = 27 + 28 - signature[64]
	return twin
}

func TestSignedByAcceptsOnlyTheSignersOwnForm(t *testing.T) {
	key := chaintest.NewKey()
	account := chain.Address(key)
	digest := chain.Digest{1}
	signature := testkit.Must(digest.Sign(key))

	if !digest.SignedBy(signature, account) {
		t.Error("a good signature is refused")
	}
	for name, wrong := range map[string][]byte{
		"by another key":        testkit.Must(digest.Sign(chaintest.NewKey())),
		"of another digest":     testkit.Must(chain.Digest{2}.Sign(key)),
		"with a recovery ID <2": testkit.Must(crypto.Sign(digest[:], key)),
		"with a high s":         twinOf(signature),
		"that is cut short":     signature[:64],
	} {
		if digest.SignedBy(wrong, account) {
			t.Errorf("a signature %s is accepted", name)
		}
	}
}

func FuzzSignedBy(f *testing.F) {
	f.Add(make([]byte, crypto.SignatureLength))
	f.Add(testkit.Must(chain.Digest{1}.Sign(chaintest.NewKey())))
	f.Fuzz(func(t *testing.T, signature []byte) {
		if (chain.Digest{1}).SignedBy(signature, common.Address{}) {
			t.Errorf("%x passes for a signature of the zero address", signature)
		}
	})
}
