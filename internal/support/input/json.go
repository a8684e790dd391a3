package input

import (
	"encoding/json"
	"errors"
	"strings"
)

// ReadJSON reads a file whose "version" key must be version.
func ReadJSON(path string, version int, into any) error {
	data, err := ReadFile(path)
	if err != nil {
		return err
	}
	text, err := Text(path, data)
	if err != nil {
		return err
	}
	var head struct{ Version int }
	if err = json.Unmarshal([]byte(text), &head); err == nil && head.Version != version {
		return Errorf(path, 1, "the file is of version %d, and this release reads version %d", head.Version, version)
	}
	if err == nil {
		err = json.Unmarshal([]byte(text), into)
	}
	if err == nil {
		return nil
	}
	var offset int64
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
		offset = syntax.Offset
	} else if mistyped := (*json.UnmarshalTypeError)(nil); errors.As(err, &mistyped) {
		offset = mistyped.Offset
	}
	return Errorf(path, 1+strings.Count(text[:min(int(offset), len(text))], "\n"), "%s", strings.TrimPrefix(err.Error(), "json: "))
}
