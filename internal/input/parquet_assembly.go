package input

// A nested value is put together from its columns as in Dremel. Every column has
// at least one entry for each row, and for each element of a list above it, so
// the levels of any one of them tell whether a node is there and whether it goes on.

// read returns the node's value in the next row.
func (n *parquetNode) read(scratch *jsonText) (string, Kind, error) {
	if n.isScalar() {
		return n.columns[0].next()
	}
	if err := n.write(scratch); err != nil {
		return "", Null, err
	}
	return scratch.take()
}

func (n *parquetNode) write(j *jsonText) error {
	switch {
	case len(n.columns) == 0:
		j.scalar("", Null)
		return nil
	case n.repeated:
		return n.writeElements(j)
	case n.isAbsent():
		j.scalar("", Null)
		return n.skip()
	}
	return n.writeOne(j)
}

func (n *parquetNode) isAbsent() bool { return n.columns[0].definition < n.definition }

// skip passes the entry that each column has for an absent node.
func (n *parquetNode) skip() error {
	for _, column := range n.columns {
		if _, _, err := column.next(); err != nil {
			return err
		}
	}
	return nil
}

func (n *parquetNode) writeElements(j *jsonText) error {
	brackets := "[]"
	if n.shape == entryShape {
		brackets = "{}"
	}
	j.mark(brackets[0])
	defer j.mark(brackets[1])
	if n.isAbsent() {
		return n.skip()
	}
	for more := true; more; more = n.columns[0].repetition == n.repetition {
		j.separate()
		if err := n.writeOne(j); err != nil {
			return err
		}
	}
	return nil
}

func (n *parquetNode) writeOne(j *jsonText) error {
	if j.isFull() {
		return errLargeValue
	}
	switch n.shape {
	case scalarShape:
		value, kind, err := n.columns[0].next()
		j.scalar(value, kind)
		return err
	case wrapperShape:
		return n.children[0].write(j)
	case entryShape:
		key, _, err := n.columns[0].next()
		if err != nil {
			return err
		}
		j.key(key)
		return n.children[1].write(j)
	}
	j.mark('{')
	defer j.mark('}')
	for _, child := range n.children {
		j.separate()
		j.key(child.name)
		if err := child.write(j); err != nil {
			return err
		}
	}
	return nil
}
