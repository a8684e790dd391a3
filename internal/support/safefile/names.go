package safefile

import (
	"fmt"
	"regexp"
	"strings"
)

// maxStemBytes leaves room for a number and an extension in the 255 bytes that file systems allow.
const maxStemBytes = 210

// windowsDevice matches the names that Windows keeps for devices, whatever the extension.
var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)( *\.|$)`)

// Names turns users' names into names for files of one folder, without extensions. A name stays as it is if every
// system allows it. Otherwise a character is spelled as in a URL, such as %2F for a slash. Names that differ only in
// letter case get a number, as some systems take them for one.
func Names(texts []string) []string {
	taken := map[string]bool{}
	names := make([]string, len(texts))
	for i, text := range texts {
		stem := escapeName(text)
		name := stem
		for number := 2; taken[strings.ToLower(name)]; number++ {
			name = fmt.Sprintf("%s~%d", stem, number)
		}
		taken[strings.ToLower(name)] = true
		names[i] = name
	}
	return names
}

func escapeName(text string) string {
	var name strings.Builder
	for i, char := range text {
		if name.Len() >= maxStemBytes {
			break
		}
		isForbidden := char < ' ' || strings.ContainsRune(`/\:*?"<>|%`, char)
		isBadStart := i == 0 && (char == '.' || windowsDevice.MatchString(text))
		if isForbidden || isBadStart {
			fmt.Fprintf(&name, "%%%02X", char)
		} else {
			name.WriteRune(char)
		}
	}
	return name.String()
}
