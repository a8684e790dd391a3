// Package report lays results out as a page: one HTML file that needs no network.
//
// A [Page] is plain data: headline facts, and sections with tables and charts. page.html turns it into HTML, and
// escapes all of its text. [SaveRun] writes the page of a run or a plan. A new section of that page starts in run.go.
// answer.go words the sentence that it opens with. It also writes each member's statement, which statement.go lays out.
// The dashboard, studies and flexibility offers build pages of their own from the same parts.
//
// A page's charts are drawn in Go, so it can be read with no script. The script in the folder script adds the numbers
// under the pointer, and draws a run's charts anew when the reader zooms or picks a member. It starts in main.js.
package report

import (
	"bytes"
	"embed"
	"html/template"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

//go:embed page.html page.css controls.css statement.html statement.css
var templateFiles embed.FS

var templateFunctions = template.FuncMap{"script": script, "scriptHash": scriptHash, "isLong": isLong}

var templates = template.Must(template.New("").Funcs(templateFunctions).ParseFS(templateFiles, "*"))

// Page is a report or a dashboard.
type Page struct {
	Title string
	// Opening is nil unless the page is that of a run.
	Opening *Opening
	// Lead is the line under the title, or under the opening.
	Lead     string
	Facts    []Fact
	Sections []Section
	// Live makes the page fetch its content again every second.
	Live bool
}

// Fact is a headline figure.
type Fact struct {
	// Key lets a script find the value. Where summary.json has the same figure, it is its key there.
	Key   string
	Label string
	Value string
	Note  string
}

// Section is a heading with a table and charts, each of which may be left out.
type Section struct {
	Title  string
	Note   string
	Table  Table
	Charts []chart.Chart
	// Drawings are shown before the charts.
	Drawings []chart.Figure
	// Choices are shown one at a time, under a menu of their titles.
	Choices []Section
	// Picker, if set, lets the reader choose a member.
	Picker *Picker
}

// Table is a header row, and then the other rows.
type Table [][]string

// isLong tells whether a table's cell may wrap. Numbers and times are shorter, and stay on one line.
func isLong(cell string) bool {
	const longestOnOneLine = 25
	return utf8.RuneCountInString(cell) > longestOnOneLine
}

// Figures draws the section's charts. page.html calls it.
func (s Section) Figures() ([]chart.Figure, error) {
	figures := slices.Clone(s.Drawings)
	for _, c := range s.Charts {
		figure, err := c.Figure()
		if err != nil {
			return nil, err
		}
		figures = append(figures, figure)
	}
	return figures, nil
}

// Render writes the whole page.
func (p Page) Render(w io.Writer) error {
	return templates.ExecuteTemplate(w, "page.html", p)
}

// RenderContent writes the part that a live page fetches again.
func (p Page) RenderContent(w io.Writer) error {
	return templates.ExecuteTemplate(w, "content", p)
}

// Save writes the page to a file.
func (p Page) Save(path string) error {
	var html bytes.Buffer
	if err := p.Render(&html); err != nil {
		return err
	}
	return results.WriteFile(path, html.Bytes())
}
