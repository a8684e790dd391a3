package agent

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"go.etcd.io/bbolt"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// The database has one bucket. Beside the two keys below, it holds each recent day's journal as JSON, under the day's
// date as YYYY-MM-DD.
const (
	bucketName = "agent"
	// ownerKey holds an owner, as JSON.
	ownerKey = "owner"
	// siteKey holds the site's latest snapshot.
	siteKey = "site"
)

// storeVersion is the version of that layout.
const storeVersion = 1

// fileLockTimeout is how long OpenStore waits for another process to let go of the file. Without a limit, a second
// agent that was started by mistake would hang.
const fileLockTimeout = 2 * time.Second

// owner ties a store to one member of one community.
type owner struct {
	Version  int            `json:"version"`
	ChainID  uint64         `json:"chain_id"`
	Planning common.Address `json:"planning"`
	Account  common.Address `json:"account"`
}

// Store is the file in which an agent keeps what it has signed and measured, and the state of its site. An agent that
// is started again with the same Store goes on where it stopped. A Store belongs to the member that first uses it, and
// [New] refuses it to any other.
type Store struct {
	db *bbolt.DB
}

// OpenStore opens the file at path, or creates it. Only one Store can hold a file at a time. If another does, OpenStore
// waits for two seconds and then fails.
func OpenStore(path string) (*Store, error) {
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: fileLockTimeout})
	if err != nil {
		return nil, fmt.Errorf("opening %s (is another agent using it?): %w", path, err)
	}

	err = db.Update(func(tx *bbolt.Tx) error {
		_, err := tx.CreateBucketIfNotExists([]byte(bucketName))
		return err
	})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db: db}, nil
}

// Close releases the file, after any write that is under way.
func (s *Store) Close() error {
	return s.db.Close()
}

// restore claims the store for a member, and hands the site its stored snapshot. Like load and save, it does nothing
// on a nil Store.
func (s *Store) restore(deployment chain.Deployment, account common.Address, site Site) error {
	if s == nil {
		return nil
	}
	claimant := owner{
		Version:  storeVersion,
		ChainID:  deployment.ChainID,
		Planning: deployment.Planning,
		Account:  account,
	}

	return s.db.Update(func(tx *bbolt.Tx) error {
		bucket := tx.Bucket([]byte(bucketName))
		if err := s.checkOwner(bucket, claimant); err != nil {
			return err
		}

		snapshot := bucket.Get([]byte(siteKey))
		if snapshot != nil {
			if err := site.Restore(snapshot); err != nil {
				return fmt.Errorf("%s: %w", s.db.Path(), err)
			}
		}
		return putJSON(bucket, ownerKey, claimant)
	})
}

// checkOwner accepts a store that is new, or that is the claimant's.
func (s *Store) checkOwner(bucket *bbolt.Bucket, claimant owner) error {
	stored := claimant
	if err := getJSON(bucket, ownerKey, &stored); err != nil {
		return err
	}
	if stored != claimant {
		return fmt.Errorf("%s is of version %d, for %s in the community at %s; this is version %d, for %s at %s",
			s.db.Path(),
			stored.Version, stored.Account, stored.Planning,
			claimant.Version, claimant.Account, claimant.Planning)
	}
	return nil
}

// load reads a day's journal, which is empty if none was saved.
func (s *Store) load(date chain.Date) (journal, error) {
	if s == nil {
		return journal{}, nil
	}

	var stored journal
	err := s.db.View(func(tx *bbolt.Tx) error {
		return getJSON(tx.Bucket([]byte(bucketName)), date.String(), &stored)
	})
	return stored, err
}

// save writes a day's journal and the site's snapshot in one transaction, so that the two agree after a crash.
func (s *Store) save(date chain.Date, j journal, site Site) error {
	if s == nil {
		return nil
	}

	return s.db.Update(func(tx *bbolt.Tx) error {
		bucket := tx.Bucket([]byte(bucketName))
		journalErr := putJSON(bucket, date.String(), j)
		snapshot, snapshotErr := site.Snapshot()
		putErr := bucket.Put([]byte(siteKey), snapshot)
		// Any error rolls the whole transaction back.
		return errors.Join(journalErr, snapshotErr, putErr)
	})
}

// prune removes the journals of the days that are over.
func (s *Store) prune(isOver func(chain.Date) bool) error {
	if s == nil {
		return nil
	}

	return s.db.Update(func(tx *bbolt.Tx) error {
		bucket := tx.Bucket([]byte(bucketName))
		// A bucket must not be changed while it is walked.
		var keys []string
		err := bucket.ForEach(func(key, _ []byte) error {
			date, err := chain.ParseDate(string(key))
			if err == nil && isOver(date) {
				keys = append(keys, string(key))
			}
			return nil
		})
		for _, key := range keys {
			err = errors.Join(err, bucket.Delete([]byte(key)))
		}
		return err
	})
}

// getJSON decodes what is stored under a key. It leaves value as it is if there is nothing.
func getJSON(bucket *bbolt.Bucket, key string, value any) error {
	text := bucket.Get([]byte(key))
	if text == nil {
		return nil
	}
	return json.Unmarshal(text, value)
}

func putJSON(bucket *bbolt.Bucket, key string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return bucket.Put([]byte(key), text)
}
