package main

import (
	"fmt"
	"regexp"
	"testing"

	"secondpass/internal/testenv"
)

func TestBenchBesideLucene(t *testing.T) {
	t.Parallel()
	java, classpath := testenv.Lucene(t, 9)
	printed := shell(t, t.TempDir(), fmt.Sprintf(`secondpass demo --save . >/dev/null
		secondpass bench --run run.txt --topics topics.tsv --docs news.jsonl --repeat 1 --java %q --classpath %q`, java, classpath))
	if rows := regexp.MustCompile(`(?m)^(import docs|rerank by \w+)( +\d+\.\d\d){3}`).FindAllString(printed, -1); len(rows) != 4 {
		t.Errorf("want four rows with both times and their ratio:\n%s", printed)
	}
}

func TestBenchBesideAnserini(t *testing.T) {
	t.Parallel()
	java, classpath := testenv.Anserini(t)
	printed := shell(t, t.TempDir(), fmt.Sprintf(`secondpass demo --save . >/dev/null
		secondpass bench --topics topics.tsv --docs news.jsonl --repeat 1 --java %q --anserini %q`, java, classpath))
	if rows := regexp.MustCompile(`(?m)^(import docs|rerank by \w+)( +\d+\.\d\d){3}( +\d+){2}( +\d+\.\d\d){2}$`).FindAllString(printed, -1); len(rows) != 4 {
		t.Errorf("want four rows with both sides' times, memory and CPU seconds:\n%s", printed)
	}
}
