package scenario

import "github.com/gridmoot/gridmoot/internal/support/input"

// The versions of the format. They have the same keys, and differ in two defaults.
const (
	// cappedVersion never pays more for export than import costs in the same slot, and bills by Daily.
	cappedVersion = 1
	// latestVersion pays export as stated, and bills by Market. Every file is written in it.
	latestVersion = 2
)

var versionKey = wholeField("version", between(cappedVersion, latestVersion),
	"Version of this format: 2, or 1, which caps the export price at the import price and bills by daily")

// checkVersion comes before all other checks, because another version may have other keys.
func (f *File) checkVersion() error {
	version := peek(f.root, "version")
	switch version {
	case "1", "1.0", "2", "2.0":
		return nil
	case "":
		return nil // it is reported like any missing key
	}

	line := 1
	i := indexOfText(f.root, "version")
	if i >= 0 {
		line = f.root.Content[i].Line
	}
	return input.Errorf(f.path, line,
		"this is version %q of the scenario format; this release reads versions 1 and 2", input.Clip(version))
}

// isCappedVersion tells whether the file is of version 1.
func (o origin) isCappedVersion() bool {
	return o.top.number("version") == cappedVersion
}
