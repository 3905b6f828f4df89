package output

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

const (
	progressDelay    = 300 * time.Millisecond // quicker work shows no bar
	progressInterval = 100 * time.Millisecond
	barWidth         = 24
	eraseLine        = "\r\x1b[K"
)

// Progress draws a progress bar on a terminal, and nothing anywhere else. It is
// safe for concurrent use.
type Progress struct {
	w io.Writer // nil unless it is a terminal

	mu       sync.Mutex
	nextDraw time.Time
	visible  bool
}

// NewProgress returns a bar that draws on w once the work has proved slow.
func NewProgress(w io.Writer) *Progress {
	if !IsTerminal(w) {
		return &Progress{}
	}
	return &Progress{w: w, nextDraw: time.Now().Add(progressDelay)}
}

// Update reports that done of total steps are over. Where the total is unknown,
// pass 0 to show a plain count.
func (p *Progress) Update(label string, done, total int64) {
	if p.w == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Before(p.nextDraw) {
		return
	}
	p.nextDraw, p.visible = now.Add(progressInterval), true
	// A line that wrapped could not be erased, so the label is cut.
	fmt.Fprintf(p.w, "%s%.40s %s", eraseLine, Printable(label), gauge(done, total))
}

// Clear erases the bar, so that other text can be printed.
func (p *Progress) Clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.visible {
		fmt.Fprint(p.w, eraseLine)
		p.visible = false
	}
}

func gauge(done, total int64) string {
	if total <= 0 {
		return fmt.Sprint(done)
	}
	share := max(0, min(float64(done)/float64(total), 1))
	filled := int(share * barWidth)
	return fmt.Sprintf("%s%s %3d%%", strings.Repeat("█", filled), strings.Repeat("░", barWidth-filled), int(100*share))
}
