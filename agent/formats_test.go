package agent

import (
	"encoding/hex"
	"path/filepath"
	"testing"

	"github.com/ethereum/go-ethereum/rlp"
	"go.etcd.io/bbolt"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// The expected bytes in this file were written by the code of the first release. Members of one community may run
// different releases, and a member keeps its state.db over an upgrade, so none of them may change.

func sampleNote() chain.Note {
	return chain.Note{
		Giver:          1,
		Taker:          2,
		Watts:          chain.Pack([]int64{0, -300}),
		GiverSignature: []byte{0xa1},
		TakerSignature: []byte{0xa2},
	}
}

func sampleJournal() journal {
	return journal{
		Plan:    planner.Schedule{{1.5, -0.25}},
		AgreedW: []int64{1500, -250},
		Baseline: &chain.Baseline{
			Member:    2,
			Watts:     chain.Pack([]int64{1500, -250}),
			Spread:    chain.Pack([]int64{10, 20}),
			Signature: []byte{0xb1},
		},
		ReadingsW: []int64{1400, -550},
		Notes:     []chain.Note{sampleNote()},
		Statement: &chain.Statement{
			Member:    2,
			Watts:     chain.Pack([]int64{1400, -550}),
			Notes:     []chain.Note{sampleNote()},
			Signature: []byte{0xc1},
		},
	}
}

func TestProposalKeepsItsBytes(t *testing.T) {
	note := sampleNote()
	for released, sent := range map[string]proposal{
		"c4820102c0": {Total: []byte{1, 2}},
		"d3820102cf01028800000000fffffed481a181a2": {Total: []byte{1, 2}, Note: &note},
	} {
		checkEqual(t, "the proposal's bytes", hex.EncodeToString(testkit.Must(rlp.EncodeToBytes(sent))), released)

		var read proposal
		testkit.OK(rlp.DecodeBytes(testkit.Must(hex.DecodeString(released)), &read))
		checkEqual(t, "the proposal that is read", read, sent)
	}
}

func TestDocumentsKeepTheirBytes(t *testing.T) {
	d := newLoneDay(2)
	testkit.OK(d.postDocument(mesh.KindBaseline, sampleJournal().Baseline))
	testkit.OK(d.postDocument(mesh.KindStatement, sampleJournal().Statement))

	for kind, released := range map[mesh.Kind]string{
		mesh.KindBaseline:  "d50288000005dcffffff06880000000a0000001481b1",
		mesh.KindStatement: "dd028800000578fffffddad0cf01028800000000fffffed481a181a281c1",
	} {
		posted, _ := d.board.peek(mesh.Topic{Day: 20250115, Kind: kind})
		checkEqual(t, "the document's bytes", hex.EncodeToString(posted.document), released)
	}
}

// releasedStore is all that the bucket "agent" holds after sampleJournal is saved for one day, and an empty journal
// for the next.
func releasedStore() map[string]string {
	const notes = `[{"Giver":1,"Taker":2,"Watts":"AAAAAP///tQ=","GiverSignature":"oQ==","TakerSignature":"og=="}]`
	return map[string]string{
		"owner": `{"version":1,"chain_id":1337,"planning":"0xaa00000000000000000000000000000000000000",` +
			`"account":"0xbb00000000000000000000000000000000000000"}`,
		"site": "snapshot",
		"2025-01-15": `{"plan":[[1.5,-0.25]],"agreed_w":[1500,-250],` +
			`"baseline":{"Member":2,"Watts":"AAAF3P///wY=","Spread":"AAAACgAAABQ=","Signature":"sQ=="},` +
			`"readings":[1400,-550],"notes":` + notes + `,` +
			`"statement":{"Member":2,"Watts":"AAAFeP///do=","Notes":` + notes + `,"Signature":"wQ=="}}`,
		"2025-01-16": `{"plan":null,"agreed_w":null,"baseline":null,"readings":null,"notes":null,"statement":null}`,
	}
}

func TestStoreWritesTheReleasedFormat(t *testing.T) {
	store := openTestStore(t)
	site := &snapshotSite{snapshot: "snapshot"}
	testkit.OK(store.restore(testDeployment, testAccount, site))
	testkit.OK(store.save(testDate, sampleJournal(), site))
	testkit.OK(store.save(testDate+1, journal{}, site))

	written := map[string]string{}
	testkit.OK(store.db.View(func(tx *bbolt.Tx) error {
		return tx.Bucket([]byte("agent")).ForEach(func(key, value []byte) error {
			written[string(key)] = string(value)
			return nil
		})
	}))
	checkEqual(t, "the store", written, releasedStore())
}

func TestStoreReadsTheReleasedFormat(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state.db")
	db := testkit.Must(bbolt.Open(path, 0o600, nil))
	testkit.OK(db.Update(func(tx *bbolt.Tx) error {
		bucket := testkit.Must(tx.CreateBucket([]byte("agent")))
		for key, value := range releasedStore() {
			testkit.OK(bucket.Put([]byte(key), []byte(value)))
		}
		return nil
	}))
	testkit.OK(db.Close())

	store := testkit.Must(OpenStore(path))
	defer func() { testkit.OK(store.Close()) }()
	site := &snapshotSite{}
	testkit.OK(store.restore(testDeployment, testAccount, site))

	checkEqual(t, "the site's snapshot", site.snapshot, "snapshot")
	checkEqual(t, "the journal", testkit.Must(store.load(testDate)), sampleJournal())
}
