package input

import (
	"strings"
	"testing"
	"unicode/utf8"
)

var textSamples = []struct{ name, data, want string }{
	{name: "empty", data: "", want: ""},
	{name: "UTF-8", data: "5 °C", want: "5 °C"},
	{name: "UTF-8 with a mark", data: "\xef\xbb\xbfa", want: "a"},
	{name: "UTF-16 little-endian with a mark", data: "\xff\xfe\xb0\x00C\x00", want: "°C"},
	{name: "UTF-16 little-endian", data: "a\x00b\x00", want: "ab"},
	{name: "UTF-16 big-endian with a mark", data: "\xfe\xff\x00\xb0\x00C", want: "°C"},
	{name: "UTF-16 big-endian", data: "\x00a\x00b", want: "ab"},
	{name: "Windows-1252", data: "5 \x80", want: "5 €"},
	{name: "Windows-1252 after a UTF-8 mark", data: "\xef\xbb\xbf\xb0C", want: "°C"},
	{name: "every line end", data: "a\r\nb\rc\r\r\nd\n", want: "a\nb\nc\nd\n"},
	{name: "Ctrl-Z at the end", data: "a\n\x1a", want: "a\n"},
}

func TestTextDecodes(t *testing.T) {
	for _, sample := range textSamples {
		got, err := Text("file", []byte(sample.data))
		if err != nil || got != sample.want {
			t.Errorf("%s: got %q with the error %v, want %q", sample.name, got, err, sample.want)
		}
	}
}

func TestTextRefusesAZeroByteAndNamesItsLine(t *testing.T) {
	_, err := Text("file", []byte("one\r\ntwo\nthr\x00ee"))
	wantInputError(t, err, "file:3: this is not a text file: it holds a zero byte")
}

func FuzzText(f *testing.F) {
	for _, sample := range textSamples {
		f.Add([]byte(sample.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Text("file", data)
		if err != nil && !IsBad(err) {
			t.Fatalf("the error %v does not count as bad input", err)
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Errorf("got %q, want UTF-8 with no carriage return and no zero byte", text)
		}
	})
}
