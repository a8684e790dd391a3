package agent

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"go.etcd.io/bbolt"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

const storeVersion = 1

// journal is all that a member has promised and measured on a day. Nothing
// signed leaves the member before it is stored here, so a restart never signs twice.
type journal struct {
	Plan planner.Schedule `json:"plan"`
	// AgreedW is the power of the plan as it was before any replanning.
	AgreedW   []int64          `json:"agreed_w"`
	Baseline  *chain.Baseline  `json:"baseline"`
	Readings  []int64          `json:"readings"`
	Notes     []chain.Note     `json:"notes"`
	Statement *chain.Statement `json:"statement"`
}

// owner ties a store to one member of one community.
type owner struct {
	Version  int            `json:"version"`
	ChainID  uint64         `json:"chain_id"`
	Planning common.Address `json:"planning"`
	Account  common.Address `json:"account"`
}

var bucket = []byte("agent")

// Store is a member's database. A nil Store keeps nothing.
type Store struct{ db *bbolt.DB }

// OpenStore opens or creates a database. Only one process can hold it.
func OpenStore(path string) (*Store, error) {
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: 2 * time.Second})
	if err != nil {
		return nil, fmt.Errorf("opening %s (is another agent using it?): %w", path, err)
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		_, err := tx.CreateBucketIfNotExists(bucket)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db}, nil
}

// Close releases the database.
func (s *Store) Close() error { return s.db.Close() }

func (s *Store) restore(d chain.Deployment, account common.Address, site Site) error {
	if s == nil {
		return nil
	}
	return s.db.Update(func(tx *bbolt.Tx) error {
		b, want := tx.Bucket(bucket), owner{storeVersion, d.ChainID, d.Planning, account}
		have := want
		if stored := b.Get([]byte("owner")); stored != nil {
			if err := json.Unmarshal(stored, &have); err != nil {
				return err
			}
		}
		if have != want {
			return fmt.Errorf("%s is of version %d, for %s in the community at %s; this is version %d, for %s at %s",
				s.db.Path(), have.Version, have.Account, have.Planning, want.Version, want.Account, want.Planning)
		}
		if snapshot := b.Get([]byte("site")); snapshot != nil {
			if err := site.Restore(snapshot); err != nil {
				return fmt.Errorf("%s: %w", s.db.Path(), err)
			}
		}
		text, err := json.Marshal(want)
		return errors.Join(err, b.Put([]byte("owner"), text))
	})
}

func (s *Store) journal(date chain.Date) (j journal, err error) {
	if s == nil {
		return j, nil
	}
	err = s.db.View(func(tx *bbolt.Tx) error {
		if stored := tx.Bucket(bucket).Get([]byte(date.String())); stored != nil {
			return json.Unmarshal(stored, &j)
		}
		return nil
	})
	return j, err
}

// save writes a journal and the site's state in one transaction.
func (s *Store) save(date chain.Date, j journal, site Site) error {
	if s == nil {
		return nil
	}
	return s.db.Update(func(tx *bbolt.Tx) error {
		text, err := json.Marshal(j)
		snapshot, siteErr := site.Snapshot()
		b := tx.Bucket(bucket)
		return errors.Join(err, siteErr, b.Put([]byte(date.String()), text), b.Put([]byte("site"), snapshot))
	})
}
