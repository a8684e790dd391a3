// Package release tells which version of Gridmoot is running.
package release

import "runtime/debug"

// unversioned is Go's own word for a build whose version is not known.
const unversioned = "(devel)"

// Version is the module's version, which Go derives from the commit.
func Version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" {
		return unversioned
	}
	return info.Main.Version
}
