package record

import "fmt"

// Origin is a place in an input file.
type Origin struct {
	File string
	Line int // from 1; 0 if the format has no lines
}

func (o Origin) String() string {
	if o.Line == 0 {
		return o.File
	}
	return fmt.Sprintf("%s:%d", o.File, o.Line)
}
