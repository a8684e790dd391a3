package agent

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var (
	testDeployment = chain.Deployment{ChainID: 1337, Planning: common.Address{0xaa}}
	testAccount    = common.Address{0xbb}
	errBrokenSite  = errors.New("the site is broken")
)

// snapshotSite has only the methods that a Store calls. Both fail with err, if that is set.
type snapshotSite struct {
	Site
	snapshot string
	err      error
}

func (s *snapshotSite) Snapshot() ([]byte, error) {
	return []byte(s.snapshot), s.err
}

func (s *snapshotSite) Restore(snapshot []byte) error {
	s.snapshot = string(snapshot)
	return s.err
}

func openTestStore(t *testing.T) *Store {
	store := testkit.Must(OpenStore(filepath.Join(t.TempDir(), "state.db")))
	t.Cleanup(func() { testkit.OK(store.Close()) })
	return store
}

func TestStoreBelongsToItsFirstMember(t *testing.T) {
	store := openTestStore(t)
	site := &snapshotSite{}
	testkit.OK(store.restore(testDeployment, testAccount, site))

	otherChain := testDeployment
	otherChain.ChainID++
	otherContracts := testDeployment
	otherContracts.Planning = common.Address{0xcc}
	for name, err := range map[string]error{
		"another account":   store.restore(testDeployment, common.Address{0xcc}, site),
		"another chain":     store.restore(otherChain, testAccount, site),
		"another community": store.restore(otherContracts, testAccount, site),
	} {
		if err == nil || !strings.Contains(err.Error(), "is of version 1, for "+testAccount.String()) {
			t.Errorf("%s got the error %v, want one that names the owner", name, err)
		}
	}

	if err := store.restore(testDeployment, testAccount, site); err != nil {
		t.Errorf("the owner is refused: %v", err)
	}
}

func TestStoreReportsASnapshotThatTheSiteRefuses(t *testing.T) {
	store := openTestStore(t)
	testkit.OK(store.save(testDate, journal{}, &snapshotSite{snapshot: "of other devices"}))

	err := store.restore(testDeployment, testAccount, &snapshotSite{err: errBrokenSite})
	if !errors.Is(err, errBrokenSite) || !strings.Contains(err.Error(), "state.db") {
		t.Errorf("got the error %v, want the site's, with the file's name", err)
	}
}

func TestFailedWriteChangesNoJournal(t *testing.T) {
	site := &snapshotSite{}
	d := newLoneDay(1)
	d.agent.store = openTestStore(t)
	d.agent.site = site
	testkit.OK(d.writeJournal(func(j *journal) { j.ReadingsW = []int64{100} }))

	site.err = errBrokenSite
	err := d.writeJournal(func(j *journal) { j.ReadingsW = []int64{100, 200} })

	if !errors.Is(err, errBrokenSite) {
		t.Errorf("got the error %v, want the site's", err)
	}
	checkEqual(t, "the readings in memory", d.readJournal().ReadingsW, []int64{100})
	checkEqual(t, "the readings on disk", testkit.Must(d.agent.store.load(testDate)).ReadingsW, []int64{100})
}
