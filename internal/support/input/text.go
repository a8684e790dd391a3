package input

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A byte order mark at the start of a file names the file's encoding.
const (
	utf8Mark              = "\ufeff"
	utf16LittleEndianMark = "\xff\xfe"
	utf16BigEndianMark    = "\xfe\xff"
)

// dosEndOfFile is Ctrl-Z, with which some old programs end a text file.
const dosEndOfFile = "\x1a"

// otherLineEnds are in the order in which they must be replaced.
var otherLineEnds = []string{"\r\r\n", "\r\n", "\r"}

// Text decodes UTF-8, UTF-16 or Windows-1252, and turns every kind of line end into "\n". The path is for errors only.
func Text(path string, data []byte) (string, error) {
	decoded, err := toUTF8(data)
	if err != nil {
		return "", Errorf(path, 0, "cannot decode the text: %v", err)
	}

	text := strings.TrimLeft(string(decoded), utf8Mark)
	text = strings.TrimRight(text, dosEndOfFile)
	for _, lineEnd := range otherLineEnds {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}

	zeroAt := strings.IndexByte(text, 0)
	if zeroAt >= 0 {
		return "", Errorf(path, lineAt(text, zeroAt), "this is not a text file: it holds a zero byte")
	}
	return text, nil
}

// toUTF8 recognises the encoding of data, and decodes it.
func toUTF8(data []byte) ([]byte, error) {
	var source encoding.Encoding
	switch {
	case isUTF16LittleEndian(data):
		source = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case isUTF16BigEndian(data):
		source = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return data, nil
	default:
		source = charmap.Windows1252
		data = bytes.TrimPrefix(data, []byte(utf8Mark))
	}
	return source.NewDecoder().Bytes(data)
}

// isUTF16LittleEndian looks for the byte order mark, or for a first Latin letter followed by its high byte of zero.
func isUTF16LittleEndian(data []byte) bool {
	zeroSecond := len(data) > 1 && data[0] != 0 && data[1] == 0
	return zeroSecond || bytes.HasPrefix(data, []byte(utf16LittleEndianMark))
}

// isUTF16BigEndian looks for the byte order mark, or for a first Latin letter after its high byte of zero.
func isUTF16BigEndian(data []byte) bool {
	zeroFirst := len(data) > 1 && data[0] == 0 && data[1] != 0
	return zeroFirst || bytes.HasPrefix(data, []byte(utf16BigEndianMark))
}

// lineAt is the number, from 1, of the line that holds the byte at an offset.
func lineAt(text string, offset int) int {
	return 1 + strings.Count(text[:offset], "\n")
}
