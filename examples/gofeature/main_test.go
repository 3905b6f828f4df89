package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheFeatureReordersTheSample(t *testing.T) {
	var after strings.Builder
	if err := rerank(t.Context(), "..", &after); err != nil {
		t.Fatal(err)
	}
	before, err := os.ReadFile("../run.txt")
	if err != nil {
		t.Fatal(err)
	}
	was, is := strings.Fields(string(before)), strings.Fields(after.String())
	const firstDoc = 2
	if len(is) != len(was) || is[firstDoc] == was[firstDoc] {
		t.Errorf("want the same candidates with another at the top, got\n%s", &after)
	}
}
