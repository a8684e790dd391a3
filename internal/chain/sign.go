package chain

import (
	"crypto/ecdsa"
	"math/big"
	"slices"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/crypto"
)

// The EIP-712 types of the signed messages, exactly as the contracts spell them.
const (
	domainType    = "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
	baselineType  = "Baseline(uint32 day,uint32 member,bytes watts,bytes spread)"
	noteType      = "Note(uint32 day,uint32 giver,uint32 taker,bytes watts)"
	statementType = "Statement(uint32 day,uint32 member,bytes watts,bytes32 notes)"

	baselineTypeV2    = "Baseline(uint32 day,uint32 member,bytes watts,bytes prices)"
	statementTypeV2   = "Statement(uint32 day,uint32 member,bytes watts,bytes estimated)"
	consentDomainType = "EIP712Domain(string name,string version)"
	consentType       = "Consent(address operator,address meter,uint32 connectionW,int32 fallbackW," +
		"uint64 dailyLoss,bytes32 limits)"
)

// domainName makes the domain that a signature is valid in, with the contracts' version, the chain's ID and a
// contract's address.
const domainName = "Gridmoot"

const (
	// typedDataPrefix starts what EIP-712 hashes, so that it cannot pass for a transaction.
	typedDataPrefix = "\x19\x01"
	// wordBytes is the size of an EVM word. A signature is the words r and s, and then one byte with a recovery ID.
	wordBytes = 32
	// recoveryBase is what Ethereum adds to the recovery ID.
	recoveryBase = 27
)

// Address is a key's account.
func Address(key *ecdsa.PrivateKey) common.Address {
	return crypto.PubkeyToAddress(key.PublicKey)
}

// Digest is the EIP-712 hash of a message. It binds the message to a chain, a contract and a day.
type Digest common.Hash

// BaselineDigest is what a member's account signs.
func (d Deployment) BaselineDigest(day Date, b Baseline) Digest {
	messageType := baselineTypeV2
	attached := b.Prices
	if d.IsVersion1() {
		messageType = baselineType
		attached = b.Spread
	}

	message := crypto.Keccak256(
		hashText(messageType),
		word(uint64(day)),
		word(uint64(b.Member)),
		crypto.Keccak256(b.Watts),
		crypto.Keccak256(attached),
	)
	return d.digest(d.Planning, message)
}

// NoteDigest is what both members' accounts sign.
func (d Deployment) NoteDigest(day Date, n Note) Digest {
	return d.digest(d.Accounting, hashNote(day, n))
}

// StatementDigest is what a member's meter signs. It covers the marks or, in version 1, the notes, so nobody can file
// the statement without them.
func (d Deployment) StatementDigest(day Date, s Statement) Digest {
	messageType := statementTypeV2
	attachedHash := crypto.Keccak256(s.Estimated)
	if d.IsVersion1() {
		messageType = statementType
		attachedHash = hashNotes(day, s.Notes)
	}

	message := crypto.Keccak256(
		hashText(messageType),
		word(uint64(day)),
		word(uint64(s.Member)),
		crypto.Keccak256(s.Watts),
		attachedHash,
	)
	return d.digest(d.Accounting, message)
}

// ConsentDigest is what an applicant's account signs to join an operator's community. It names no chain or contract,
// so it can be signed before there is one.
func ConsentDigest(operator common.Address, limits Limits, a Applicant) Digest {
	domain := crypto.Keccak256(hashText(consentDomainType), hashText(domainName), hashText("2"))
	message := crypto.Keccak256(
		hashText(consentType),
		common.LeftPadBytes(operator.Bytes(), wordBytes),
		common.LeftPadBytes(a.Meter.Bytes(), wordBytes),
		word(uint64(a.ConnectionW)),
		math.U256Bytes(big.NewInt(int64(a.FallbackW))),
		word(a.DailyLoss),
		limits.hash(),
	)
	return Digest(crypto.Keccak256Hash([]byte(typedDataPrefix), domain, message))
}

// Sign gives the applicant's consent, with its account's key.
func (a *Applicant) Sign(operator common.Address, limits Limits, key *ecdsa.PrivateKey) error {
	consent, err := ConsentDigest(operator, limits, *a).Sign(key)
	a.Consent = consent
	return err
}

func hashNotes(day Date, notes []Note) []byte {
	hash := word(0)
	for _, note := range notes {
		hash = crypto.Keccak256(hash, hashNote(day, note))
	}
	return hash
}

func hashNote(day Date, n Note) []byte {
	return crypto.Keccak256(
		hashText(noteType),
		word(uint64(day)),
		word(uint64(n.Giver)),
		word(uint64(n.Taker)),
		crypto.Keccak256(n.Watts),
	)
}

// digest binds a message's hash to the contract that checks it.
func (d Deployment) digest(contract common.Address, message []byte) Digest {
	domain := crypto.Keccak256(
		hashText(domainType),
		hashText(domainName),
		hashText(strconv.Itoa(d.Version)),
		word(d.ChainID),
		common.LeftPadBytes(contract.Bytes(), wordBytes),
	)
	return Digest(crypto.Keccak256Hash([]byte(typedDataPrefix), domain, message))
}

func hashText(text string) []byte {
	return crypto.Keccak256([]byte(text))
}

// word is a number as an EVM word.
func word(number uint64) []byte {
	return common.BigToHash(new(big.Int).SetUint64(number)).Bytes()
}

// Sign signs a digest, in the form that the contracts take.
func (d Digest) Sign(key *ecdsa.PrivateKey) ([]byte, error) {
	signature, err := crypto.Sign(d[:], key)
	if err != nil {
		return nil, err
	}
	signature[crypto.RecoveryIDOffset] += recoveryBase
	return signature, nil
}

// SignedBy accepts exactly the signatures that the contracts accept.
func (d Digest) SignedBy(signature []byte, account common.Address) bool {
	if len(signature) != crypto.SignatureLength {
		return false
	}
	raw := slices.Clone(signature)
	raw[crypto.RecoveryIDOffset] -= recoveryBase

	// Each signature has a twin with s in the upper half of its range, which the contracts refuse.
	const lowerHalfOnly = true
	r := new(big.Int).SetBytes(raw[:wordBytes])
	s := new(big.Int).SetBytes(raw[wordBytes : 2*wordBytes])
	if !crypto.ValidateSignatureValues(raw[crypto.RecoveryIDOffset], r, s, lowerHalfOnly) {
		return false
	}

	signer, err := crypto.SigToPub(d[:], raw)
	return err == nil && crypto.PubkeyToAddress(*signer) == account
}
