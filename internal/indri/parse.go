package indri

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	maxDepth  = 100
	maxLength = 1 << 20

	spaces = " \t\r\n\f\v"
)

var (
	operatorStart = regexp.MustCompile(`^#(\w[\w:]*(?:\[[^\]\s()]*\])?)\s*\(`)
	knownOperator = regexp.MustCompile(`(?i)#(?:\d+|(?:od|uw)\d*|combine|weight|w?and|w?sum|w?syn|band|or|not|max|` +
		`filre[qj]|scoreif(?:not)?|base64(?:quote)?)(?:\[[^\]]*\]\s*|\s*)\(`)
	windowName  = regexp.MustCompile(`^(od|uw|)(\d{0,9})$`)
	restriction = regexp.MustCompile(`^(?:\.(?:\w[\w,]*|\([\w,]+\)))+`)
)

// HasOperators reports whether text uses the query language, as opposed to
// being plain words that may hold hashtags and brackets.
func HasOperators(text string) bool {
	return strings.Contains(text, "#") && knownOperator.MatchString(text)
}

// Parse reads a query. Unless it is a single operator, the result is a Combine
// of its parts.
func Parse(query string) (Node, error) {
	if len(query) > maxLength {
		return Node{}, fmt.Errorf("the query is over the limit of %d MiB", maxLength>>20)
	}
	p := parser{rest: query}
	parts, err := p.list("", 0)
	switch {
	case err != nil:
		return Node{}, err
	case len(parts) == 0:
		return Node{}, errors.New("the query is empty")
	case len(parts) == 1 && parts[0].Op != Term:
		return parts[0], nil
	}
	return Node{Op: Combine, Children: parts}, nil
}

type parser struct{ rest string }

// list reads nodes up to and including closer, which is empty at the top.
func (p *parser) list(closer string, depth int) ([]Node, error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("operators are nested deeper than the limit of %d", maxDepth)
	}
	var nodes []Node
	for {
		p.rest = strings.TrimLeft(p.rest, spaces)
		switch {
		case p.rest == "" && closer == "":
			return nodes, nil
		case p.rest == "":
			return nil, fmt.Errorf("a closing %s is missing", closer)
		case p.rest[:1] == closer:
			p.rest = p.rest[1:]
			return nodes, nil
		}
		node, err := p.node(depth)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
}

func (p *parser) node(depth int) (Node, error) {
	switch p.rest[0] {
	case '"':
		word, rest, closed := strings.Cut(p.rest[1:], `"`)
		if !closed {
			return Node{}, errors.New("a closing quote is missing")
		}
		p.rest = rest
		return p.restricted(Node{Word: word, Quoted: true}), nil
	case '<':
		return p.operator("syn", 1, ">", depth)
	case '{':
		return p.operator("syn", 1, "}", depth)
	case '(', ')', '>', '}':
		return Node{}, fmt.Errorf("unexpected %c at %.20q", p.rest[0], p.rest)
	case '#':
		if m := operatorStart.FindStringSubmatch(p.rest); m != nil {
			return p.operator(strings.ToLower(m[1]), len(m[0]), ")", depth)
		}
	}
	return p.term(), nil
}

func (p *parser) term() Node {
	end := strings.IndexAny(p.rest, spaces+`()<>{}"`)
	if end < 0 {
		end = len(p.rest)
	}
	if p.rest[end-1] == '.' { // as in word.(title)
		end += max(0, len(restriction.FindString(p.rest[end-1:]))-1)
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	return Node{Word: word}
}

func (p *parser) operator(name string, opening int, closer string, depth int) (Node, error) {
	p.rest = p.rest[opening:]
	children, err := p.list(closer, depth+1)
	if err != nil {
		return Node{}, err
	}
	node := named(name)
	node.Children = children
	switch base, _, _ := strings.Cut(name, "["); base {
	case "weight", "wand", "wsum", "wsyn":
		if node.Weights, node.Children, err = splitWeights(children); err != nil {
			return Node{}, fmt.Errorf("#%s: %w", base, err)
		}
	}
	return p.restricted(node), nil
}

func (p *parser) restricted(node Node) Node {
	fields := restriction.FindString(p.rest)
	if fields == "" {
		return node
	}
	p.rest = p.rest[len(fields):]
	return Node{Op: Other, Word: fields, Children: []Node{node}}
}

func named(name string) Node {
	switch name {
	case "combine":
		return Node{Op: Combine}
	case "weight":
		return Node{Op: Weight}
	case "band":
		return Node{Op: Unordered}
	}
	m := windowName.FindStringSubmatch(name)
	if m == nil {
		return Node{Op: Other, Word: name}
	}
	width, _ := strconv.Atoi(m[2]) // no digits: unlimited
	if m[1] == "uw" {
		return Node{Op: Unordered, Width: width}
	}
	return Node{Op: Ordered, Width: width}
}

func splitWeights(parts []Node) (weights []float64, children []Node, err error) {
	for ; len(parts) > 0; parts = parts[2:] {
		weight, err := strconv.ParseFloat(parts[0].Word, 64)
		if err != nil || parts[0].Op != Term || math.IsNaN(weight) || math.IsInf(weight, 0) {
			return nil, nil, fmt.Errorf("expected a weight, found %.40q", parts[0].String())
		}
		if len(parts) == 1 {
			return nil, nil, fmt.Errorf("nothing follows the weight %s", parts[0].Word)
		}
		weights, children = append(weights, weight), append(children, parts[1])
	}
	return weights, children, nil
}
