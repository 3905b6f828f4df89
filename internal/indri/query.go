// Package indri reads and writes the Indri query language:
//
//	#weight(0.85 #combine(a b) 0.1 #1(a b) 0.05 #uw8(a "b"))
package indri

import (
	"strconv"
	"strings"
)

// Op is the kind of a Node.
type Op int

// The kinds of Node.
const (
	Term      Op = iota
	Combine      // #combine, or bare words
	Weight       // #weight
	Ordered      // #N, #odN
	Unordered    // #uwN, #band
	Other        // any other operator, named by Word
)

// Node is a term, or an operator with its operands.
type Node struct {
	Op Op
	// Word is a Term as written. For Other it is the operator's name without
	// the #, such as "syn" or "combine[title]", or else a field restriction on
	// the only child, such as ".title".
	Word string
	// Quoted marks a term that Indri neither stops nor stems.
	Quoted bool
	// Width is a window's size; 0 is unlimited.
	Width int
	// Weights has one entry a child, if the operator takes weights.
	Weights  []float64
	Children []Node
}

// String returns the query in Indri's syntax, with one spelling for each operator.
func (n Node) String() string {
	var b strings.Builder
	n.write(&b)
	return b.String()
}

func (n Node) write(b *strings.Builder) {
	switch {
	case n.Op == Term && n.Quoted:
		b.WriteString(`"` + n.Word + `"`)
	case n.Op == Term:
		b.WriteString(n.Word)
	case n.isRestriction():
		n.Children[0].write(b)
		b.WriteString(n.Word)
	default:
		b.WriteString("#" + n.name() + "(")
		for i, child := range n.Children {
			if i > 0 {
				b.WriteByte(' ')
			}
			if i < len(n.Weights) {
				b.WriteString(strconv.FormatFloat(n.Weights[i], 'f', -1, 64) + " ")
			}
			child.write(b)
		}
		b.WriteByte(')')
	}
}

func (n Node) isRestriction() bool {
	return n.Op == Other && strings.HasPrefix(n.Word, ".") && len(n.Children) == 1
}

func (n Node) name() string {
	switch {
	case n.Op == Combine:
		return "combine"
	case n.Op == Weight:
		return "weight"
	case n.Op == Ordered && n.Width == 0:
		return "od"
	case n.Op == Ordered:
		return strconv.Itoa(n.Width)
	case n.Op == Unordered && n.Width == 0:
		return "band"
	case n.Op == Unordered:
		return "uw" + strconv.Itoa(n.Width)
	}
	return n.Word
}
