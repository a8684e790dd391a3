package report

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
)

const statementExtension = ".html"

// statementMark stands in statement.html, and tells a statement from a user's own file.
const statementMark = `content="Gridmoot statement"`

// saveStatements writes a page for each member into a folder, in place of those of an earlier run.
func saveStatements(r *results.Recorder, folder string) error {
	if err := removeStatements(folder); err != nil || r.Statements == nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}

	names := statementFiles(r)
	terms := statementTermsOf(r)

	// An interrupted run still gets the statements of its finished days.
	return parallel.Each(context.Background(), len(names), func(member int) error {
		var html bytes.Buffer
		if err := templates.ExecuteTemplate(&html, "statement.html", terms.page(r.Statements[member])); err != nil {
			return err
		}
		return results.WriteFile(filepath.Join(folder, names[member]), html.Bytes())
	})
}

// statementFiles names each member's file. It is nil if there are no statements.
func statementFiles(r *results.Recorder) []string {
	var members []string
	for _, statement := range r.Statements {
		members = append(members, statement.Member)
	}

	var files []string
	for _, name := range safefile.Names(members) {
		files = append(files, name+statementExtension)
	}
	return files
}

// removeStatements keeps a former member's page from being taken for a new one.
func removeStatements(folder string) error {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}

	for _, entry := range entries {
		if entry.IsDir() || filepath.Ext(entry.Name()) != statementExtension {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		page, err := os.ReadFile(path)
		if err == nil && bytes.Contains(page, []byte(statementMark)) {
			err = os.Remove(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
