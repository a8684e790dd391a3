package scenario

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestADrawnMemberCanBeWrittenAndReadBack(t *testing.T) {
	many := builtInWith(t, Variant{Houses: 64})
	alone := mustBuild(t, memberText(many, 7))
	if len(alone.Members) != 1 {
		t.Fatalf("the written scenario has the members %q, want only house8", memberNames(alone))
	}
	if alone.Members[0].ConnectionKW != many.Members[7].ConnectionKW {
		t.Errorf("the connection is %v kW, want %v", alone.Members[0].ConnectionKW, many.Members[7].ConnectionKW)
	}
}

func TestWriteCompactKeepsFleetsSeedAndDates(t *testing.T) {
	s := builtInWith(t, Variant{Seed: new(int64(7)), Days: 2})
	text := string(testkit.Must(s.WriteCompact(filepath.Base)))
	again := mustBuild(t, text)
	if !strings.Contains(text, "template: minergie") || memberText(again, 5) != memberText(s, 5) {
		t.Errorf("this does not draw the same houses on the same days:\n%s", text)
	}
}

func TestWriteRenamesFilesAndRevealsNoOtherMember(t *testing.T) {
	dir := filepath.Dir(testkit.Write(t, "p.csv", "start,value\n2025-01-14T23:00Z,1\n2025-01-15T11:00Z,2\n"))
	path := filepath.Join(dir, "s.yaml")
	text := sound + `      - &oven {name: oven, type: load, power_kw: {file: p.csv}} # Müller's
  - {name: other, devices: [*oven]}
`
	testkit.OK(os.WriteFile(path, []byte(text), 0o600))
	s := testkit.Must(Load(path))

	intoData := func(path string) string { return "data/" + filepath.Base(path) }
	written := string(testkit.Must(s.Write(s.Members[1:], intoData)))
	if !strings.Contains(written, "{name: oven, type: load, power_kw: {file: data/p.csv}}") {
		t.Errorf("the alias is not written out with its file renamed:\n%s", written)
	}
	if strings.Contains(written, "Müller") {
		t.Errorf("the member that was left out is named:\n%s", written)
	}
}
