package report

import (
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAPageEscapesAllOfItsText(t *testing.T) {
	const text = "<em>"
	section := Section{
		Title:   text,
		Note:    text,
		Table:   Table{{text}, {text}},
		Charts:  []chart.Chart{chart.OverRounds(text, text, 1, chart.Line{Name: text, Y: []float64{1}})},
		Choices: []Section{{Title: text}},
	}
	page := Page{
		Title:    text,
		Lead:     text,
		Facts:    []Fact{{Key: text, Label: text, Value: text, Note: text}},
		Sections: []Section{section},
	}

	var html strings.Builder
	testkit.OK(page.Render(&html))
	if strings.Contains(html.String(), text) || !strings.Contains(html.String(), "<td>&lt;em&gt;</td>") {
		t.Errorf("the text is not escaped everywhere:\n%s", &html)
	}
}

func TestTheContentIsWhatALivePageHoldsInItsMain(t *testing.T) {
	page := Page{Title: "Live", Live: true}

	var whole, content strings.Builder
	testkit.OK(page.Render(&whole))
	testkit.OK(page.RenderContent(&content))
	if !strings.Contains(whole.String(), "<main data-live>"+content.String()+"</main>") {
		t.Errorf("the content %q is not the page's main element", &content)
	}
}

func TestNumbersThatRoundToZeroHaveNoSign(t *testing.T) {
	for number, want := range map[float64]string{-0.004: "0.00", -0.006: "-0.01", 1.5: "1.50"} {
		got := Fixed(number, 2)
		if got != want {
			t.Errorf("%v is %s, want %s", number, got, want)
		}
	}
	if Percent(0.1234, 1) != "12.3%" {
		t.Errorf("0.1234 is %s, want 12.3%%", Percent(0.1234, 1))
	}
}

func TestOnlyATableOverTheLimitIsShortened(t *testing.T) {
	full := Section{Table: make(Table, 1+1000)}.shortened("bills.csv")
	if len(full.Table) != 1+1000 || full.Note != "" {
		t.Errorf("a header and 1000 rows became %d lines, with the note %q", len(full.Table), full.Note)
	}

	cut := Section{Table: make(Table, 1+1001)}.shortened("bills.csv")
	if len(cut.Table) != 1+1000 || cut.Note != " These are the first 1000 of 1001; bills.csv has them all." {
		t.Errorf("a header and 1001 rows became %d lines, with the note %q", len(cut.Table), cut.Note)
	}
}
