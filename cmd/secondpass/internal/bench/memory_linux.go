package bench

import (
	"fmt"
	"os"
	"syscall"
)

func init() {
	// A child's peak starts at its parent's, so this package streams all data.
	peakMemory = func(state *os.ProcessState) int64 { return 1024 * state.SysUsage().(*syscall.Rusage).Maxrss }
	residentMemory = func(process *os.Process) int64 {
		var size, resident int64
		pages, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", process.Pid))
		if _, err := fmt.Sscan(string(pages), &size, &resident); err != nil {
			return 0
		}
		return resident * int64(os.Getpagesize())
	}
}
