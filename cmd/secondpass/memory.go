package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector suits the garbage collector to work that keeps little and
// discards much. After each collection it lets a small heap grow by a fixed
// amount, and a large one by a small share. GOGC overrides it.
func paceCollector() {
	const headroom, lowestPercent, highestPercent = 48 << 20, 40, 1000
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * headroom / max(live[0].Value.Uint64(), 1)
	debug.SetGCPercent(int(min(max(percent, lowestPercent), highestPercent)))
	// The next collection finds this object unreachable.
	runtime.AddCleanup(new(*byte), func(struct{}) { paceCollector() }, struct{}{})
}
