package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"
)

// A command gets --json by listing jsonFlag, and by calling printJSON once with its result. It prints its text as
// ever: under --json that text is thrown away, so nothing else can reach standard output.

// jsonVersion is that of every document that has no version of its own.
const jsonVersion = 1

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "Print JSON, for scripts"}
}

// jsonOutput takes the place of standard output under --json.
type jsonOutput struct {
	stdout    io.Writer
	isPrinted bool
}

// Write throws a command's text away.
func (*jsonOutput) Write(text []byte) (int, error) {
	return len(text), nil
}

// withJSON runs an action, and sees to it that a success under --json has printed its document.
func withJSON(c *cli.Context, action cli.ActionFunc) error {
	if !c.Bool("json") {
		return action(c)
	}

	out := &jsonOutput{stdout: c.App.Writer}
	c.App.Writer = out
	err := action(c)
	if err == nil && !out.isPrinted {
		return errors.New("the command gave no result to print as JSON")
	}
	return err
}

// wantsJSON lets a command skip work that only its document needs.
func wantsJSON(c *cli.Context) bool {
	_, wants := c.App.Writer.(*jsonOutput)
	return wants
}

// printJSON prints a struct with at least one key, after the key version. It does nothing without --json.
func printJSON(c *cli.Context, result any) error {
	if !wantsJSON(c) {
		return nil
	}
	version, versionErr := json.Marshal(map[string]int{"version": jsonVersion})
	keys, keysErr := json.Marshal(result)
	if err := errors.Join(versionErr, keysErr); err != nil {
		return err
	}
	joined := slices.Concat(bytes.TrimSuffix(version, []byte("}")), []byte(","), bytes.TrimPrefix(keys, []byte("{")))
	return printOwnJSON(c, json.RawMessage(joined))
}

// printOwnJSON is printJSON for a format that has a version of its own, such as summary.json.
func printOwnJSON(c *cli.Context, document any) error {
	out, wants := c.App.Writer.(*jsonOutput)
	if !wants {
		return nil
	}
	if out.isPrinted {
		return errors.New("the command gave two results to print as JSON")
	}
	out.isPrinted = true

	encoder := json.NewEncoder(out.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// jsonList is [] when it is empty, where a plain slice can be null.
type jsonList[T any] []T

func (l jsonList[T]) MarshalJSON() ([]byte, error) {
	return json.Marshal(append([]T{}, l...))
}

// record is a row of a CSV file, under the names of its columns.
type record map[string]any

// recordsOf takes a header and rows. Cells of the textColumns stay text, and the others are numbers or booleans. A cell
// that is empty, or no finite number, is null.
func recordsOf(table [][]string, textColumns ...string) jsonList[record] {
	var records jsonList[record]
	header := table[0]
	for _, row := range table[1:] {
		r := record{}
		for i, cell := range row {
			r[header[i]] = cellValue(cell, slices.Contains(textColumns, header[i]))
		}
		records = append(records, r)
	}
	return records
}

func cellValue(cell string, isText bool) any {
	switch {
	case isText && cell != "":
		return cell
	case json.Valid([]byte(cell)):
		return json.RawMessage(cell)
	default:
		return nil
	}
}

// writtenFile is the result of a command that only writes one file.
type writtenFile struct {
	File string `json:"file"`
}
