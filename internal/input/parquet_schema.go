package input

// A Parquet schema is a tree, listed depth first, whose leaves are the columns.
// Any node is required, optional or repeated, and lists and maps are conventions:
//
//	group tags (LIST) { repeated group list { optional binary element } }
//	group meta (MAP)  { repeated group key_value { binary key; optional binary value } }

import (
	"errors"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// parquetShape says what a node is in JSON.
type parquetShape int

const (
	objectShape  parquetShape = iota
	scalarShape               // a leaf
	wrapperShape              // whatever its only child is
	entryShape                // a key of a map, and its value
)

type parquetNode struct {
	name     string
	shape    parquetShape
	repeated bool
	levels   // of a value that has this node
	children []*parquetNode
	columns  []*parquetColumn // those below that are read; with none, the node is null
}

// levels place a value in its row.
type levels struct {
	definition uint64 // how many of its optional and repeated ancestors are there
	repetition uint64 // which of its repeated ancestors has a new element; 0 for a new row
}

var errBadSchema = errors.New("its schema is not a tree of its columns")

type schemaParser struct {
	elements []format.SchemaElement // that are left
	lists    bool                   // as in Layout
	leaves   int
}

func newParquetSchema(footer *parquetFooter, lists bool) (*parquetNode, error) {
	if len(footer.Schema) == 0 {
		return nil, errBadSchema
	}
	p := schemaParser{elements: footer.Schema[1:], lists: lists}
	root := new(parquetNode)
	if err := p.addChildren(root, footer.Schema[0], 0); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(footer.Groups, func(g parquetGroup) bool { return len(g.Chunks) != p.leaves || g.Rows < 0 }) {
		return nil, errBadSchema
	}
	return root, nil
}

func (p *schemaParser) addChildren(parent *parquetNode, element format.SchemaElement, depth int) error {
	for range element.NumChildren.V {
		child, err := p.node(parent.levels, depth)
		if err != nil {
			return err
		}
		parent.children = append(parent.children, child)
		parent.columns = append(parent.columns, child.columns...)
	}
	return nil
}

func (p *schemaParser) node(above levels, depth int) (*parquetNode, error) {
	switch {
	case len(p.elements) == 0:
		return nil, errBadSchema
	case depth > MaxNesting:
		return nil, errDeepValue
	case p.leaves == MaxColumns:
		return nil, refusef("the table has more columns than the limit of %d; write only those that are needed", MaxColumns)
	}
	element := p.elements[0]
	p.elements = p.elements[1:]
	n := &parquetNode{name: cleanText(element.Name), levels: above}
	if element.RepetitionType.V != format.Required {
		n.definition++
	}
	if element.RepetitionType.V == format.Repeated {
		n.repeated = true
		n.repetition++
	}
	if element.NumChildren.V > 0 {
		if err := p.addChildren(n, element, depth+1); err != nil {
			return nil, err
		}
		n.applyConvention(element)
	} else if err := p.makeLeaf(n, element); err != nil {
		return nil, err
	}
	if !p.lists {
		n.dropVectors()
	}
	return n, nil
}

func (p *schemaParser) makeLeaf(n *parquetNode, element format.SchemaElement) error {
	valueType, err := newParquetType(element)
	if err != nil {
		return err
	}
	n.shape = scalarShape
	n.columns = []*parquetColumn{{index: p.leaves, parquetType: valueType, deepest: n.levels}}
	p.leaves++
	return nil
}

// applyConvention finds lists and maps, also as older writers laid them out.
func (n *parquetNode) applyConvention(element format.SchemaElement) {
	inner := n.children[0]
	if len(n.children) > 1 || !inner.repeated {
		return
	}
	_, isList := element.LogicalType.Value.(*format.ListType)
	_, isMap := element.LogicalType.Value.(*format.MapType)
	switch old := element.ConvertedType.V; {
	case isList, old == deprecated.List:
		n.shape = wrapperShape
		if len(inner.children) == 1 && inner.name != "array" && !strings.HasSuffix(inner.name, "_tuple") {
			inner.shape = wrapperShape
		}
	case isMap, old == deprecated.Map, old == deprecated.MapKeyValue:
		n.shape = wrapperShape
		if len(inner.children) == 2 && inner.children[0].isScalar() {
			inner.shape = entryShape
		}
	}
}

func (n *parquetNode) isScalar() bool { return n.shape == scalarShape && !n.repeated }

// dropVectors keeps a list of numbers from being read.
func (n *parquetNode) dropVectors() {
	inList := false
	for inner := n; len(inner.columns) == 1; inner = inner.children[0] {
		inList = inList || inner.repeated
		if inList && inner.shape == scalarShape && inner.columns[0].kind == Numeric {
			n.columns = nil
		}
		if inner.shape != wrapperShape {
			return
		}
	}
}
