// Package version says which release is running.
package version

import (
	"runtime/debug"
	"sync"
)

// stamp is set by the Makefile.
var stamp string

// String returns the release, from the build's stamp or else from the module's version.
func String() string { return found() }

var found = sync.OnceValue(find)

func find() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
