package safefile

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestNamesStayInTheirFolderAndApart(t *testing.T) {
	got := Names([]string{"Müller & Co. 3", "../up", `a\b:c`, "nul", "Nullah", "Ann", "ann", "ann~2", "50%"})
	want := []string{"Müller & Co. 3", "%2E.%2Fup", "a%5Cb%3Ac", "%6Eul", "Nullah", "Ann", "ann~2", "ann~2~2", "50%25"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzNames(f *testing.F) {
	f.Add(strings.Repeat("/", 200), strings.Repeat("/", 199))
	f.Fuzz(func(t *testing.T, a, b string) {
		names := Names([]string{a, b})
		for _, name := range names {
			if len(name) > 220 || filepath.Base(name+".html") != name+".html" {
				t.Errorf("%q is no file's name", name)
			}
		}
		if names[0] == names[1] {
			t.Errorf("both are %q", names[0])
		}
	})
}
