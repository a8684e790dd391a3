package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestStudyIsTheSameResumedOrMerged(t *testing.T) {
	path := hourlyFile(t)
	t.Chdir(t.TempDir())
	studyArgs := func(out string, more ...string) []string {
		sweep := []string{"study", path, "--sizes", "1,16,24", "--seeds", "3", "--base-load", "true,false"}
		sweep = append(sweep, "--out", out)
		return append(sweep, more...)
	}

	gridmoot(t, exitSuccess, studyArgs("whole")...)
	whole := readFile("whole", "study.csv")
	wantPhrases(t, whole, "size,seed,strategy,cost,peak_kw,par,local_use,rounds,gap,", "\n24,3,thermostat,")
	const rows = 3 * 3 * 2 * 4 // sizes, seeds, settings and strategies
	if strings.Count(whole, "\n") != 1+rows {
		t.Errorf("study.csv lacks a header and %d rows:\n%s", rows, whole)
	}
	wantPhrases(t, readFile("whole", "figures", "peak-reduction-1.pdf"), "%PDF")

	// Kill a study when it has 7 of its 18 cells, which is among its large communities.
	killed := process(t.Context(), studyArgs("resumed")...)
	testkit.OK(killed.Start())
	for len(testkit.Must(filepath.Glob("resumed/cells/*.json"))) < 7 {
		time.Sleep(time.Millisecond)
	}
	_ = killed.Process.Kill()
	_ = killed.Wait()
	gridmoot(t, exitSuccess, studyArgs("resumed")...)
	if readFile("resumed", "study.csv") != whole {
		t.Error("the resumed study differs")
	}

	for _, shard := range []string{"0", "1", "2"} {
		gridmoot(t, exitSuccess, studyArgs(shard, "--shard", shard+"/3")...)
	}
	wantPhrases(t, gridmoot(t, exitBadInput, "merge", "0", "1", "--out", "merged"), "is one missing")
	gridmoot(t, exitSuccess, "merge", "0", "1", "2", "--out", "merged")
	if readFile("merged", "study.csv") != whole {
		t.Error("the merged study differs")
	}
}

func FuzzParseShard(f *testing.F) {
	for _, text := range []string{"2/8", "0/1", "8/8", "9/8", "-1/2", "0/0", "1", "/", "1/2/3"} {
		f.Add(text)
	}

	f.Fuzz(func(t *testing.T, text string) {
		shard, err := parseShard(text)
		if err != nil {
			if !input.IsBad(err) {
				t.Fatalf("%q is refused, but not as bad input: %v", text, err)
			}
			return
		}

		if shard.Count < 1 || shard.Index < 0 || shard.Index > shard.Count {
			t.Fatalf("%q gives the impossible shard %+v", text, shard)
		}
		again, err := parseShard(fmt.Sprintf("%d/%d", shard.Index, shard.Count))
		if err != nil || again != shard {
			t.Fatalf("%+v reads back as %+v, %v", shard, again, err)
		}
	})
}
