// Package version tells which build of ledscope is running.
package version

import (
	"runtime/debug"
	"strings"
)

// release is set by the linker for a packaged build, whose source may lack its git history.
var release string

// String returns the module's version, or "devel" if the build recorded none.
func String() string {
	if release != "" {
		return "v" + strings.TrimPrefix(release, "v")
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}
