package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io/fs"
	"strings"
)

//go:embed script/*.js
var scriptFiles embed.FS

// pageScript is all files of the folder script, joined. They share one scope, and nothing runs before the page has
// loaded, so their order does not matter.
var pageScript = joinScript()

func script() template.JS {
	return template.JS(pageScript)
}

// scriptHash names the script in a page's security policy. So no other script can run, even if some user's text were
// to become markup.
func scriptHash() string {
	hash := sha256.Sum256([]byte(pageScript))
	return "sha256-" + base64.StdEncoding.EncodeToString(hash[:])
}

func joinScript() string {
	joined := "\"use strict\";\n"

	// Embedded files are always there to be read.
	names, _ := fs.Glob(scriptFiles, "script/*.js")
	for _, name := range names {
		text, _ := scriptFiles.ReadFile(name)
		joined += "\n" + string(text)
	}
	// A browser takes the hash after it has dropped the carriage returns that a checkout on Windows adds.
	return strings.ReplaceAll(joined, "\r\n", "\n")
}
