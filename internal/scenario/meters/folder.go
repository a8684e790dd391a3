package meters

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// otherExtensions are those of the notes, letters and pictures that lie beside meter exports.
var otherExtensions = []string{".md", ".pdf", ".html", ".htm", ".doc", ".docx", ".png", ".jpg", ".jpeg", ".yaml"}

// readFolder fills in the members, the failures and what was skipped, all in the order of the files' names.
func (c *Community) readFolder(ctx context.Context) error {
	files, err := c.listFiles()
	if err != nil {
		return err
	}

	names := memberNames(files)
	members := make([][]*Member, len(files))
	failures := make([]error, len(files))
	err = work.Each(ctx, "reading the files", len(files), func(i int) error {
		members[i], failures[i] = c.readFile(filepath.Join(c.folder, files[i]), names[i])
		return nil
	})

	c.Failures = slices.DeleteFunc(failures, func(failure error) bool { return failure == nil })
	byName := map[string]*Member{}
	for _, member := range slices.Concat(members...) {
		if earlier, isKnown := byName[member.Name]; isKnown {
			earlier.join(member)
			continue
		}
		byName[member.Name] = member
		c.Members = append(c.Members, member)
	}
	return err
}

func (c *Community) listFiles() ([]string, error) {
	entries, err := os.ReadDir(c.folder)
	if err != nil {
		return nil, input.Errorf("", 0, "cannot read the folder: %v", err)
	}

	var files []string
	for _, entry := range entries {
		name := entry.Name()
		isWanted, err := c.isWanted(name)
		if err != nil {
			return nil, err
		}
		switch {
		case !isWanted:
		case isDataFile(filepath.Join(c.folder, name)):
			files = append(files, name)
		default:
			c.Skipped = append(c.Skipped, name)
		}
	}
	if len(files) == 0 {
		return nil, input.Errorf(c.folder, 0, "found no meter files in the folder")
	}
	return files, nil
}

// isWanted leaves out what systems and spreadsheets put into folders, and what the user has not asked for.
func (c *Community) isWanted(name string) (bool, error) {
	isHidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
	if isHidden || strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini") {
		return false, nil
	}
	if c.options.Only == "" {
		return true, nil
	}

	matches, err := filepath.Match(c.options.Only, name)
	if err != nil {
		return false, input.Errorf("", 0, "--only must be a pattern such as *.csv, not %q", input.Clip(c.options.Only))
	}
	return matches, nil
}

// isDataFile also takes a broken link, so that it is reported.
func isDataFile(path string) bool {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return false
	}
	name := strings.ToLower(filepath.Base(path))
	return !slices.Contains(otherExtensions, filepath.Ext(name)) && !strings.HasPrefix(name, "readme")
}

// memberNames are the files' names without their extensions, unless two would then be the same.
func memberNames(files []string) []string {
	stemOf := func(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
	uses := map[string]int{}
	for _, file := range files {
		uses[file]++
		if stemOf(file) != file {
			uses[stemOf(file)]++
		}
	}

	names := slices.Clone(files)
	for i, file := range files {
		if uses[stemOf(file)] == 1 {
			names[i] = stemOf(file)
		}
	}
	return names
}

func (c *Community) readFile(path, name string) ([]*Member, error) {
	sheet, err := series.Open(path)
	if err != nil {
		return nil, err
	}
	if !c.options.MemberPerColumn {
		member, err := c.readMember(sheet, name, c.options.Columns)
		if err != nil {
			return nil, err
		}
		return []*Member{member}, nil
	}

	columns, err := sheet.ValueColumns()
	if err != nil {
		return nil, err
	}
	var members []*Member
	for _, column := range columns {
		member, err := c.readMember(sheet, column, series.MeterColumns{Import: column})
		if err != nil {
			return nil, err
		}
		// Doubts that are worded alike are shown once.
		for i, doubt := range member.Doubts {
			member.Doubts[i] = strings.ReplaceAll(doubt, fmt.Sprintf("column %q", column), "its column")
		}
		members = append(members, member)
	}
	return members, nil
}

func (c *Community) readMember(sheet *series.Sheet, name string, columns series.MeterColumns) (*Member, error) {
	if !scenario.IsName(name) || !utf8.ValidString(name) {
		return nil, input.Errorf(sheet.Path, 0, "%q is too long or too odd for a member's name", input.Clip(name))
	}

	options := c.options.Series
	options.Home = c.options.Zone.String()
	meter, err := sheet.Meter(options, columns)
	if err != nil {
		return nil, err
	}

	member := &Member{Name: name, Doubts: meter.Doubts}
	return member, member.layOut(meter, sheet.Path, c.options)
}
