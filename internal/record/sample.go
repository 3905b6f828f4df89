package record

import (
	"fmt"
	"strings"
)

// SampleIDs lists the first few of ids for a message.
func SampleIDs(ids []string) string {
	const shown = 5
	switch {
	case len(ids) == 0:
		return "none"
	case len(ids) <= shown:
		return strings.Join(ids, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(ids[:shown], ", "), len(ids)-shown)
}
