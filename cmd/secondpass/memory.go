package main

import (
	"os"
	"runtime/debug"
)

// ballast is never touched, so it takes no real memory.
var ballast []byte

// paceCollector suits the garbage collector to work that keeps little and
// discards much. The ballast spares a small heap constant collection, and the
// lower percentage keeps a large one near its live size. GOGC overrides both.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 96<<20)
		debug.SetGCPercent(40)
	}
}
