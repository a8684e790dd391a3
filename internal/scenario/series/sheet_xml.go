package series

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// xmlStart matches a declaration, a comment, or a tag with an attribute or another tag after
// it. A header such as "<DATE>,<VALUE>" has none of them.
var xmlStart = regexp.MustCompile(`^\s*<([?!]|[\w:.-]+(\s+[\w:]+=|>\s*<))`)

// xmlFormats are recognised by the document's outermost element.
var xmlFormats = []struct {
	matches func(root *element) bool
	read    func(t *table, root *element) error
}{
	{isENTSOEDocument, readENTSOEDocument},
	{isGreenButton, readGreenButton},
	{isSDAT, readSDAT},
}

func parseXML(path, text string) (*Sheet, error) {
	root, err := parseElements(path, text)
	if err != nil {
		return nil, err
	}
	for _, format := range xmlFormats {
		if !format.matches(root) {
			continue
		}
		sheet := &Sheet{Path: path}
		sheet.table = newDocument(sheet)
		if err := format.read(sheet.table, root); err != nil {
			return nil, err
		}
		if len(sheet.table.data) == 0 {
			return nil, noSeriesError{input.Errorf(path, root.line, "the document holds no values of electricity")}
		}
		return sheet, sheet.table.findGroups()
	}
	return nil, noSeriesError{input.Errorf(path, root.line,
		"<%s> starts no XML that is read; those are ENTSO-E, Green Button and SDAT", input.Clip(root.name))}
}

// element is a part of an XML document. Names come without their namespace, since publishers
// change that with each version.
type element struct {
	name       string
	line       int
	text       string
	attributes []xml.Attr
	children   []*element
}

// parseElements gives the outermost element. Package xml expands no entities, so the tree is no
// larger than the text.
func parseElements(path, text string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(strings.TrimLeft(text, " \t")))
	// The text has been decoded, whatever it declares.
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }

	document := &element{}
	open := []*element{document}
	texts := [][]byte{nil}
	for count := 0; count <= maxRows; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) && len(document.children) == 1 {
			return document.children[0], nil
		}
		if err != nil {
			return nil, xmlError(path, line, err)
		}

		last := len(open) - 1
		switch token := token.(type) {
		case xml.StartElement:
			if last == maxDepth {
				return nil, tooDeep(path, line)
			}
			child := &element{name: token.Name.Local, line: line, attributes: token.Attr}
			open[last].children = append(open[last].children, child)
			open = append(open, child)
			texts = append(texts, nil)
			count++
		case xml.CharData:
			texts[last] = append(texts[last], token...)
		case xml.EndElement:
			open[last].text = strings.TrimSpace(string(texts[last]))
			open = open[:last]
			texts = texts[:last]
		}
	}
	return nil, input.Errorf(path, 0, "the file has more than the limit of %d elements", maxRows)
}

func xmlError(path string, line int, err error) error {
	cause := err.Error()
	var syntaxErr *xml.SyntaxError
	if errors.As(err, &syntaxErr) {
		cause = syntaxErr.Msg
	}
	if errors.Is(err, io.EOF) {
		cause = "it must have one outermost element"
	}
	return input.Errorf(path, line, "the XML is faulty: %s", input.Clip(cause))
}

// all lists the children of one name. A nil element has none.
func (e *element) all(name string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

// child follows a path of names, taking the first child of each. It gives nil if there is none.
func (e *element) child(path ...string) *element {
	if e == nil || len(path) == 0 {
		return e
	}
	for _, child := range e.children {
		if child.name == path[0] {
			return child.child(path[1:]...)
		}
	}
	return nil
}

// textAt is empty if the path leads nowhere.
func (e *element) textAt(path ...string) string {
	found := e.child(path...)
	if found == nil {
		return ""
	}
	return found.text
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}
