package window

import (
	"fmt"
	"math"

	"secondpass/internal/indri"
	"secondpass/internal/record"
)

// Unit is an expression with its weight in a query.
type Unit struct {
	Expr   Expr
	Weight float64
}

// Sequential returns the three parts of the sequential dependence model: the
// query's terms, and its adjacent pairs as phrases and as unordered windows.
// Where the analyzer dropped words between a pair, the phrase allows for them.
func Sequential(query []record.Token, width int) (terms, ordered, unordered []Expr) {
	for i, token := range query {
		terms = append(terms, Expr{Term: token.Term})
		if i > 0 {
			ordered = append(ordered, Ordered(max(1, token.Pos-query[i-1].Pos), terms[i-1], terms[i]))
			unordered = append(unordered, Unordered(width, terms[i-1], terms[i]))
		}
	}
	return terms, ordered, unordered
}

// Share divides weight evenly among exprs, as Indri's #combine does.
func Share(weight float64, exprs []Expr) []Unit {
	units := make([]Unit, len(exprs))
	for i, e := range exprs {
		units[i] = Unit{e, weight / float64(len(exprs))}
	}
	return units
}

// Analyze turns one query word into its tokens.
type Analyze func(word string) []record.Token

// Flatten reduces a tree of #combine and #weight to a weighted sum of its terms
// and windows.
func Flatten(node indri.Node, analyze Analyze) ([]Unit, error) {
	if node.Op != indri.Combine && node.Op != indri.Weight {
		e, err := Resolve(node, analyze)
		return []Unit{{e, 1}}, err
	}
	weight := func(i int) float64 {
		if node.Op == indri.Weight {
			return node.Weights[i]
		}
		return 1
	}
	total := 0.0
	for i := range node.Children {
		total += math.Abs(weight(i))
	}
	if total == 0 {
		return nil, nil
	}
	var units []Unit
	for i, child := range node.Children {
		inner, err := Flatten(child, analyze)
		if err != nil {
			return nil, err
		}
		for _, unit := range inner {
			units = append(units, Unit{unit.Expr, unit.Weight * weight(i) / total})
		}
	}
	return units, nil
}

// Resolve analyses the words of a term or window.
func Resolve(node indri.Node, analyze Analyze) (Expr, error) {
	var parts []Expr
	for _, child := range node.Children {
		part, err := Resolve(child, analyze)
		if err != nil {
			return Expr{}, err
		}
		parts = append(parts, part)
	}
	switch {
	case node.Op == indri.Term && node.Quoted:
		return Expr{Term: node.Word}, nil
	case node.Op == indri.Term:
		for _, token := range analyze(node.Word) {
			parts = append(parts, Expr{Term: token.Term})
		}
		return Ordered(1, parts...), nil
	case node.Op == indri.Ordered:
		return Ordered(node.Width, parts...), nil
	case node.Op == indri.Unordered:
		return Unordered(node.Width, parts...), nil
	case node.Op == indri.Combine && len(parts) == 1:
		return parts[0], nil
	}
	return Expr{}, fmt.Errorf("%s is not a term, an ordered window or an unordered one", node)
}
