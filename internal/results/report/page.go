// Package report lays results out as a page: one file that needs no network.
package report

import (
	"bytes"
	"embed"
	"html/template"
	"io"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

//go:embed page.html page.css page.js
var files embed.FS

var templates = template.Must(template.ParseFS(files, "*"))

// Page is a report or a dashboard.
type Page struct {
	Title, Lead string
	Facts       []Fact
	Sections    []Section
	// Live makes the page fetch its content again every second.
	Live bool
}

// Fact is a headline figure. Key is its name in summary.json, if it has one.
type Fact struct{ Key, Label, Value, Note string }

// Section is a heading with tables and charts. Of its Choices, one shows at a time.
type Section struct {
	Title, Note string
	Table       Table
	Charts      []chart.Chart
	Choices     []Section
}

// Table is a header row, then the others.
type Table [][]string

// Figures draws the charts.
func (s Section) Figures() ([]chart.Figure, error) {
	figures := make([]chart.Figure, len(s.Charts))
	for i, c := range s.Charts {
		var err error
		if figures[i], err = c.Figure(); err != nil {
			return nil, err
		}
	}
	return figures, nil
}

// Render writes the whole page.
func (p Page) Render(w io.Writer) error { return templates.ExecuteTemplate(w, "page.html", p) }

// RenderContent writes what a live page replaces.
func (p Page) RenderContent(w io.Writer) error { return templates.ExecuteTemplate(w, "content", p) }

// Save writes the page to a file.
func (p Page) Save(path string) error {
	var text bytes.Buffer
	if err := p.Render(&text); err != nil {
		return err
	}
	return results.WriteFile(path, text.Bytes())
}
