package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector suits the garbage collector to work that keeps little and
// discards much. After each collection it lets a small heap grow by a fixed
// amount, and a large one by a share of what has pointers, which is all that a
// collection has to go through. GOGC overrides it.
func paceCollector() {
	const headroom, scannedPercent, lowestPercent, highestPercent = 40 << 20, 40, 10, 1000
	if os.Getenv("GOGC") != "" {
		return
	}
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(heap)
	live, scanned := heap[0].Value.Uint64(), heap[1].Value.Uint64()
	percent := max(100*headroom, scannedPercent*scanned) / max(live, 1)
	debug.SetGCPercent(int(min(max(percent, lowestPercent), highestPercent)))
	// The next collection finds this object unreachable.
	runtime.AddCleanup(new(*byte), func(struct{}) { paceCollector() }, struct{}{})
}
