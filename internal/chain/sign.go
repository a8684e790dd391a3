package chain

import (
	"crypto/ecdsa"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
)

// Digest is the EIP-712 hash of a message.
type Digest common.Hash

func word(x uint32) []byte { return common.BigToHash(big.NewInt(int64(x))).Bytes() }

func hash(text string) []byte { return crypto.Keccak256([]byte(text)) }

func (d Deployment) digest(contract common.Address, message []byte) Digest {
	domain := crypto.Keccak256(
		hash("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"), hash("Gridmoot"), hash("1"),
		common.BigToHash(new(big.Int).SetUint64(d.ChainID)).Bytes(), common.LeftPadBytes(contract.Bytes(), 32))
	return Digest(crypto.Keccak256Hash([]byte{0x19, 0x01}, domain, message))
}

// BaselineDigest is what a member's account signs.
func (d Deployment) BaselineDigest(day Date, b Baseline) Digest {
	return d.digest(d.Planning, crypto.Keccak256(hash("Baseline(uint32 day,uint32 member,bytes watts,bytes spread)"),
		word(uint32(day)), word(b.Member), crypto.Keccak256(b.Watts), crypto.Keccak256(b.Spread)))
}

func (n Note) hash(day Date) []byte {
	return crypto.Keccak256(hash("Note(uint32 day,uint32 giver,uint32 taker,bytes watts)"),
		word(uint32(day)), word(n.Giver), word(n.Taker), crypto.Keccak256(n.Watts))
}

// NoteDigest is what both members' accounts sign.
func (d Deployment) NoteDigest(day Date, n Note) Digest { return d.digest(d.Accounting, n.hash(day)) }

// StatementDigest is what a member's meter signs.
func (d Deployment) StatementDigest(day Date, s Statement) Digest {
	notes := word(0)
	for _, n := range s.Notes {
		notes = crypto.Keccak256(notes, n.hash(day))
	}
	return d.digest(d.Accounting, crypto.Keccak256(hash("Statement(uint32 day,uint32 member,bytes watts,bytes32 notes)"),
		word(uint32(day)), word(s.Member), crypto.Keccak256(s.Watts), notes))
}

// recoveryBase is what Ethereum adds to a signature's last byte.
const recoveryBase = 27

// Sign signs a digest.
func (d Digest) Sign(key *ecdsa.PrivateKey) ([]byte, error) {
	signature, err := crypto.Sign(d[:], key)
	if err == nil {
		signature[crypto.RecoveryIDOffset] += recoveryBase
	}
	return signature, err
}

// SignedBy accepts exactly the signatures that the contracts accept.
func (d Digest) SignedBy(signature []byte, account common.Address) bool {
	if len(signature) != crypto.SignatureLength {
		return false
	}
	r, s, v := new(big.Int).SetBytes(signature[:32]), new(big.Int).SetBytes(signature[32:64]), signature[64]-recoveryBase
	if !crypto.ValidateSignatureValues(v, r, s, true) {
		return false
	}
	public, err := crypto.SigToPub(d[:], append(signature[:64:64], v))
	return err == nil && crypto.PubkeyToAddress(*public) == account
}
