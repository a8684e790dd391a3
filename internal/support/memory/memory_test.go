package memory

import (
	"math"
	"testing"
)

func TestTheLowestLimitCounts(t *testing.T) {
	none := math.Inf(1)
	const notSet = math.MaxInt64
	limitsBySources := map[sources]Limit{
		{machineBytes: 8, groupBytes: none, goLimit: notSet}:    {Bytes: 8, Source: "this machine"},
		{machineBytes: none, groupBytes: none, goLimit: notSet}: {Bytes: none, Source: "this machine"},
		{machineBytes: 8, groupBytes: 2, swapBytes: 1, goLimit: notSet}: {
			Bytes: 3, Source: "this container or control group",
		},
		{machineBytes: 8, groupBytes: 4, goLimit: 2}: {
			Bytes: 4, Source: "this container or control group", IsCollectorTuned: true,
		},
		{machineBytes: 8, groupBytes: 9, goLimit: 10}: {Bytes: 8, Source: "this machine", IsCollectorTuned: true},
	}
	for s, want := range limitsBySources {
		if lowest(s) != want {
			t.Errorf("%+v gives %+v, want %+v", s, lowest(s), want)
		}
	}
}

func TestSwapIsReadFromMeminfo(t *testing.T) {
	got := swapIn("SwapCached:            7 kB\nSwapTotal:       2000 kB\nSwapFree:        1000 kB\n")
	if got != 2000*1024 || swapIn("") != 0 {
		t.Errorf("the swap is %v, and %v with no file", got, swapIn(""))
	}
}

func TestSizesAreReadAndSpelled(t *testing.T) {
	spellings := map[string]string{"500MB": "500 MB", "1.5 gb": "1.5 GB", "16GiB": "17 GB", "2500GB": "2.5 TB"}
	for text, want := range spellings {
		bytes, ok := Parse(text)
		if !ok || Spell(bytes) != want {
			t.Errorf("%q reads as %q, want %q", text, Spell(bytes), want)
		}
	}
	for _, text := range []string{"", "8", "0GB", "-1GB", "NaN GB", "8 bananas"} {
		_, ok := Parse(text)
		if ok {
			t.Errorf("%q is taken for a size", text)
		}
	}
}
