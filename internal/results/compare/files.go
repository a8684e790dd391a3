package compare

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

// The files of a comparison. Their names are none of a run's, so both can share a folder.
const (
	pageFile      = "compare.html"
	communityFile = "compare-community.csv"
	membersFile   = "compare-members.csv"
)

// Save writes the two tables into a folder, as a page and as CSV. It gives the files' names.
func (c Comparison) Save(dir string) ([]string, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}

	community := c.CommunityTable()
	members := c.MembersTable()
	page := report.Page{
		Title: "Gridmoot: a comparison",
		Lead:  strings.Join(append([]string{c.Lead()}, c.Caveats()...), " "),
		Sections: []report.Section{
			{Title: "The community", Table: community},
			{Title: "Each member", Note: "A cost is the bill and any own costs, such as wear.", Table: members},
		},
	}
	return []string{pageFile, communityFile, membersFile}, errors.Join(
		page.Save(filepath.Join(dir, pageFile)),
		saveCSV(filepath.Join(dir, communityFile), community),
		saveCSV(filepath.Join(dir, membersFile), members),
	)
}

// Lead is a sentence on how to read the tables.
func (c Comparison) Lead() string {
	return fmt.Sprintf("A gain is how much less a case costs than the first, %q.", c.Cases[0].Name)
}

// saveCSV takes the header and the first column for users' text.
func saveCSV(path string, table report.Table) error {
	rows := make([][]string, len(table))
	for i, row := range table {
		rows[i] = slices.Clone(row)
		for j, cell := range row {
			if i == 0 || j == 0 {
				rows[i][j] = results.Inert(cell)
			}
		}
	}

	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	return results.WriteFile(path, text.Bytes())
}
