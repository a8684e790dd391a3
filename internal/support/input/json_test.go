package input

import (
	"errors"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

type sampleSettings struct {
	Speed int `json:"speed"`
}

func TestReadJSONReadsAFileSavedOnWindows(t *testing.T) {
	path := testkit.Write(t, "settings.json", "\ufeff{\r\n\"version\": 1,\r\n\"speed\": 720\r\n}")

	var settings sampleSettings
	err := ReadJSON(path, 1, &settings)
	if err != nil || settings.Speed != 720 {
		t.Errorf("read the speed %d with the error %v, want 720", settings.Speed, err)
	}
}

func TestReadJSONNamesTheLineOfAFault(t *testing.T) {
	tests := []struct {
		name, text, cause string
		line              int
	}{
		{name: "another version", text: `{"version": 2, "speed": "x"}`, line: 1, cause: "the file is of version 2"},
		{name: "no version", text: `{}`, line: 1, cause: "the file is of version 0"},
		{name: "bad syntax", text: "{\n\"version\": 1,\n\"speed\" 7\n}", line: 3, cause: "invalid character"},
		{name: "a wrong type", text: "{\"version\": 1,\n\"speed\": true\n}", line: 2, cause: "cannot unmarshal"},
		{name: "cut short", text: "{\n\"version\": 1", line: 2, cause: "unexpected end"},
	}
	for _, test := range tests {
		err := ReadJSON(testkit.Write(t, "settings.json", test.text), 1, new(sampleSettings))

		var got *Error
		if !errors.As(err, &got) || got.Line != test.line || !strings.HasPrefix(got.Cause, test.cause) {
			t.Errorf("%s: got the error %v, want %q in line %d", test.name, err, test.cause, test.line)
		}
	}
}

func FuzzReadJSON(f *testing.F) {
	f.Add(`{"version": 1, "speed": 720}`)
	f.Add(`{"version": 1, "speed": [`)
	f.Fuzz(func(t *testing.T, text string) {
		err := ReadJSON(testkit.Write(t, "settings.json", text), 1, new(sampleSettings))
		if err != nil && !IsBad(err) {
			t.Errorf("the error %v does not count as bad input", err)
		}
	})
}

func TestCheckJSONNamesTheLineOfAFault(t *testing.T) {
	if err := CheckJSON("f.json", `{"a": [1]}`); err != nil {
		t.Errorf("valid JSON gives %v", err)
	}
	err := CheckJSON("f.json", "{\n\"a\": [1,]}")
	if !IsBad(err) || !strings.HasPrefix(err.Error(), "f.json:2: ") {
		t.Errorf("the error is %v, want one in line 2", err)
	}
}
