package chain_test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// viewText has all of a view that does not depend on when it was read.
func viewText(view *chain.View) string {
	return string(testkit.Must(json.Marshal(view)))
}

// readAndSave is the life of a process that keeps a checkpoint.
func readAndSave(t *testing.T, follower *chain.Follower, path string) error {
	testkit.OK(follower.Resume(path))
	ctx, stop := context.WithCancel(t.Context())
	done := follower.KeepCheckpoint(ctx, path)
	err := follower.Sync(ctx)
	stop()
	<-done
	return err
}

func TestRestartReadsOnlyNewBlocks(t *testing.T) {
	h := newLongHosted(t)
	h.Agree(chaintest.PlainDay(today + 3))
	path := filepath.Join(t.TempDir(), "checkpoint.json")
	proxy := h.node.NewProxy(t, nil)
	testkit.OK(readAndSave(t, h.followThrough(proxy), path))

	// With no node at all, it has the view.
	offline := h.followThrough(h.node.NewProxy(t, chaintest.Down))
	testkit.OK(offline.Resume(path))
	h.wantSameView(offline)

	saved := h.Latest().Block
	testkit.OK(h.Commit(1, today+3, h.Baseline(today+3, 1, flat(1000))))
	var blocksRead uint64
	proxy.Set(func(r *chaintest.Request) *chaintest.Reply {
		if r.LogQuery() != nil {
			blocksRead += r.LogQuery().Blocks()
		}
		return nil
	})
	restarted := h.followThrough(proxy)
	testkit.OK(readAndSave(t, restarted, path))
	h.wantSameView(restarted)
	if blocksRead != 1 {
		t.Errorf("it read the logs of %d blocks, want only the new one", blocksRead)
	}

	// The checkpoint's own block is dropped while the process is down.
	testkit.OK(h.node.Chain.DropBlocksAfter(saved))
	h.Wait(2)
	restarted = h.followThrough(proxy)
	testkit.OK(readAndSave(t, restarted, path))
	h.wantSameView(restarted)
}

func TestCatchUpThatIsCutOffGoesOnAfterARestart(t *testing.T) {
	h := newLongHosted(t)
	path := filepath.Join(t.TempDir(), "checkpoint.json")
	const reached = 20
	narrow := chaintest.AllowsBlocks(5, 0)
	refusing := func(isRefused func(first uint64) bool) *chaintest.Proxy {
		return h.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
			query := r.LogQuery()
			if query != nil && query.FromBlock != nil && isRefused(uint64(*query.FromBlock)) {
				return chaintest.Down(r)
			}
			return narrow(r)
		})
	}

	if readAndSave(t, h.followThrough(refusing(func(first uint64) bool { return first > reached })), path) == nil {
		t.Fatal("the read was not cut off")
	}
	restarted := h.followThrough(refusing(func(first uint64) bool { return first <= reached }))
	testkit.OK(readAndSave(t, restarted, path))
	h.wantSameView(restarted)
}

func TestCheckpointThatCannotBeUsedIsRefused(t *testing.T) {
	h := newHosted(t)
	h.Agree(chaintest.PlainDay(today))
	h.Latest()
	path := filepath.Join(t.TempDir(), "checkpoint.json")
	testkit.OK(h.SaveCheckpoint(path))
	sound := string(testkit.Must(os.ReadFile(path)))

	for want, text := range map[string]string{
		"unexpected end":       sound[:len(sound)/2],
		"of version 2":         strings.Replace(sound, `"version":1`, `"version":2`, 1),
		"of another community": strings.Replace(sound, `"chain_id":1337`, `"chain_id":1`, 1),
		"damaged":              strings.ReplaceAll(sound, `"Roster":[1]`, `"Roster":[7]`),
	} {
		follower := h.Follow()
		err := follower.Resume(testkit.Write(t, "checkpoint.json", text))
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) || len(follower.View().Members) > 0 {
			t.Errorf("got the error %v, want %q and an empty view", err, want)
		}
	}
}

// A checkpoint of an older release would leave a new field empty, with no error.
func TestViewHasTheFieldsOfTheCheckpointsVersion(t *testing.T) {
	var describe func(reflect.Type) string
	describe = func(of reflect.Type) string {
		switch {
		case of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice || of.Kind() == reflect.Map:
			return describe(of.Elem())
		case of.Kind() != reflect.Struct || !strings.Contains(of.PkgPath(), "gridmoot"):
			return of.String()
		}
		var fields []string
		for field := range of.Fields() {
			fields = append(fields, field.Name+" "+describe(field.Type))
		}
		return fmt.Sprint(fields)
	}

	const version1 = "1d725e87c3661455"
	got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(describe(reflect.TypeFor[chain.View]()))))
	if got != version1 {
		t.Errorf("the fields have changed, and now hash to %s: raise checkpointVersion", got)
	}
}

func FuzzCheckpoint(f *testing.F) {
	f.Add(`{"version": 1, "view": {"Days": {"1": null}}}`)
	f.Add(`{"version": 1, "view": {"Members": [{"Number": 1}], "Days": {"1": {"Date": 1, "Readings": {},
		"Terms": {"Slots": 1, "OpensAt": 0, "StartsAt": 0}, "Roster": [1], "Entries": [{"Baseline": "AAAAAA=="}]}}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		follower := chain.Bind(chain.Attach(nil), chain.Deployment{}).Follow()
		if follower.Resume(testkit.Write(t, "checkpoint.json", text)) != nil {
			return
		}
		view := follower.View()
		for _, day := range view.Days {
			day.Terms.SlotStart(0)
			for _, member := range day.Roster {
				if view.Member(member).Number != member {
					t.Errorf("member %d has another number", member)
				}
			}
		}
	})
}
