package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// ReadJSON decodes a file into a value. The file's "version" key must be from 1 to latest. A latest of 0
// is for a format that has no such key.
func ReadJSON(path string, latest int, into any) error {
	data, err := ReadFile(path)
	if err != nil {
		return err
	}
	text, err := Text(path, data)
	if err != nil {
		return err
	}

	// The version is checked first, because the other keys of another version may not fit the value.
	var header struct{ Version int }
	if err := json.Unmarshal([]byte(text), &header); err != nil {
		return jsonError(path, text, err)
	}
	if header.Version < min(1, latest) || header.Version > latest {
		readable := "version 1"
		if latest > 1 {
			readable = fmt.Sprintf("versions 1 to %d", latest)
		}
		return Errorf(path, 1, "the file is of version %d, and this release reads %s", header.Version, readable)
	}

	if err := json.Unmarshal([]byte(text), into); err != nil {
		return jsonError(path, text, err)
	}
	return nil
}

// CheckJSON gives an *Error with the line of the first fault in a text, or nil if it is valid JSON.
func CheckJSON(path, text string) error {
	var whole json.RawMessage
	if err := json.Unmarshal([]byte(text), &whole); err != nil {
		return jsonError(path, text, err)
	}
	return nil
}

// jsonError turns an error of the JSON decoder into an *Error with the line of the fault.
func jsonError(path, text string, err error) error {
	var (
		offset    int64
		syntaxErr *json.SyntaxError
		typeErr   *json.UnmarshalTypeError
	)
	switch {
	case errors.As(err, &syntaxErr):
		offset = syntaxErr.Offset
	case errors.As(err, &typeErr):
		offset = typeErr.Offset
	}

	line := lineAt(text, min(int(offset), len(text)))
	return Errorf(path, line, "%s", strings.TrimPrefix(err.Error(), "json: "))
}
