// Package release tells which version of Gridmoot is running.
package release

import "runtime/debug"

// Version is the module's version, which Go derives from the commit.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
