package bridge

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"secondpass/internal/testenv"
	"slices"
	"strings"
	"testing"
	"time"
)

// This file runs random commands on one database. Beside it, a history keeps what
// each run ought to remember, as plain files' lines. Every job is then run again
// on a new database that is given only those.

// table is a file's lines by their ids.
type table map[string]string

// experiment is what a run remembers, or a collection without the run's parts.
type experiment struct {
	run, topics, qrels table
	docs, stats        table
	analyzer           Analyzer
}

type history struct {
	*workbench
	*rand.Rand
	folder string
	log    []string

	runs, collections map[string]experiment
	topics            table // the default
	topicsImported    bool
	resource          table // what was imported
	// versions are few, so that commands often bring what is stored.
	versions map[string][]table
	compared int
}

var historyWords = strings.Fields("storm storms walls harbour the gulls tide #stormwalls closing pier")

func (h *history) text(words int) (text string) {
	for range words {
		text += " " + historyWords[h.IntN(len(historyWords))]
	}
	return text
}

func (h *history) document(id string) string {
	return fmt.Sprintf(`{"id": %q, "time": "2026-03-%02d", "text": %q}`, id, 1+h.IntN(28), h.text(2+h.IntN(6)))
}

const historyDocs = 16

func (h *history) generate(kind string) table {
	made, mark := table{}, len(h.versions[kind])
	for topic := range 3 {
		id := fmt.Sprint(topic + 1)
		switch kind {
		case "topics":
			made[id] = fmt.Sprintf("%s\t%s v%d", id, h.text(2), mark)
		case "qrels":
			made[id] = fmt.Sprintf("%s 0 d%d %d", id, h.IntN(historyDocs), 1+mark)
		case "run":
			for rank, doc := range h.Perm(historyDocs)[:10] {
				made[fmt.Sprint(id, " ", rank)] = fmt.Sprintf("%s Q0 d%d %d %d t", id, doc, rank+1, 20-rank)
			}
		case "stats":
			term := []string{"storm", "tide", "pier"}[topic]
			made[""] = "term\tdf\tcf"
			made[term] = fmt.Sprintf("%s\t%d\t%d", term, 1+h.IntN(9), 10+h.IntN(90))
		}
	}
	for doc := 0; kind == "docs" && doc < historyDocs; doc++ {
		made[fmt.Sprint("d", doc)] = h.document(fmt.Sprint("d", doc))
	}
	return made
}

func (h *history) some(kind string) table {
	for len(h.versions[kind]) < 3 {
		h.versions[kind] = append(h.versions[kind], h.generate(kind))
	}
	chosen := maps.Clone(h.versions[kind][h.IntN(3)])
	if kind == "qrels" || kind == "docs" {
		delete(chosen, pick(h, []string{"1", "d1", "none", "none"}))
	}
	return chosen
}

func pick[T any](h *history, choices []T) T { return choices[h.IntN(len(choices))] }

func (h *history) someAnalyzer() Analyzer {
	return pick(h, []Analyzer{{Name: "english"}, {Name: "english", Stemmer: "none"}, {Name: "tweet"}, {Name: "indri", Stemmer: "krovetz"}})
}

// write returns no file for no lines.
func (h *history) write(content table) []string {
	if len(content) == 0 {
		return nil
	}
	var text strings.Builder
	for _, id := range slices.Sorted(maps.Keys(content)) {
		text.WriteString(content[id] + "\n")
	}
	file, err := os.CreateTemp(h.folder, "*.txt")
	must(h.t, err)
	must(h.t, file.Close())
	must(h.t, os.WriteFile(file.Name(), []byte(text.String()), 0o600))
	return []string{file.Name()}
}

func (h *history) inputs(e experiment, name string) Inputs {
	return Inputs{Run: strings.Join(h.write(e.run), ""), RunName: name, Topics: h.write(e.topics), Qrels: h.write(e.qrels),
		Docs: h.write(e.docs), Stats: h.write(e.stats), Analyzer: e.analyzer}
}

func (h *history) did(err error, format string, args ...any) {
	h.t.Helper()
	h.log = append(h.log, fmt.Sprintf(format, args...))
	if err != nil {
		h.t.Fatalf("%v, after\n%s", err, strings.Join(h.log, "\n"))
	}
}

func (h *history) collectionOf(run string) string {
	return strings.Trim(h.rows("SELECT collection FROM experiments WHERE run = '"+run+"'"), "[]")
}

func merged(old, added table) table {
	all := table{}
	maps.Copy(all, old)
	maps.Copy(all, added)
	return all
}

// overlaid returns e with the parts that given has.
func (e experiment) overlaid(given experiment) experiment {
	for part, over := range map[*table]table{&e.run: given.run, &e.topics: given.topics, &e.qrels: given.qrels, &e.docs: given.docs, &e.stats: given.stats} {
		if over != nil {
			*part = over
		}
	}
	if given.analyzer.Name != "" {
		e.analyzer = given.analyzer
	}
	return e
}

// changeCollection applies an import or a removal to a collection and to the runs over it.
func (h *history) changeCollection(name string, change func(*experiment)) {
	c := h.collections[name]
	change(&c)
	h.collections[name] = c
	for run, e := range h.runs {
		if h.collectionOf(run) == name {
			change(&e)
			h.runs[run] = e
		}
	}
}

func (h *history) editCollection() {
	name := pick(h, strings.Fields(strings.NewReplacer("[", "", "]", " ").Replace(h.rows("SELECT name FROM collection WHERE role = 'target'"))))
	ctx, id := h.t.Context(), fmt.Sprint("d", h.IntN(historyDocs+3))
	switch held := h.collections[name]; h.IntN(7) {
	case 0:
		added := table{id: h.document(id)}
		h.did(h.Import(ctx, Inputs{Collection: name, Docs: h.write(added)}), "import %s into %s", id, name)
		h.changeCollection(name, func(e *experiment) { e.docs = merged(e.docs, added) })
	case 1:
		stats := h.some("stats")
		h.did(h.Import(ctx, Inputs{Collection: name, Stats: h.write(stats)}), "import stats into %s", name)
		h.changeCollection(name, func(e *experiment) { e.stats = stats })
	case 2:
		analyzer := h.someAnalyzer()
		h.did(h.Import(ctx, Inputs{Collection: name, Analyzer: analyzer}), "import analyzer %v into %s", analyzer, name)
		h.changeCollection(name, func(e *experiment) { e.analyzer = analyzer })
	case 3:
		wrong := h.write(table{"x": h.document("x"), "y": h.document("y")})
		h.did(h.Import(ctx, Inputs{Collection: name, Docs: wrong}), "import a wrong file into %s", name)
		_, err := h.RemoveDocuments(ctx, Selection{Files: wrong})
		h.did(err, "remove it")
	case 4:
		if held.docs[id] != "" {
			_, err := h.RemoveDocuments(ctx, Selection{Collection: name, IDs: []string{id}})
			h.did(err, "remove %s from %s", id, name)
			h.dropDocuments(name, `"`+id+`"`)
		}
	case 5:
		_, err := h.RemoveDocuments(ctx, Selection{Collection: name, Before: time.Date(2026, 3, 3, 0, 0, 0, 0, time.UTC)})
		h.did(err, "remove the oldest from %s", name)
		h.dropDocuments(name, "2026-03-01")
		h.dropDocuments(name, "2026-03-02")
	case 6:
		if held.stats != nil {
			h.did(h.RemoveStatistics(ctx, name), "remove stats from %s", name)
			h.changeCollection(name, func(e *experiment) { e.stats = nil })
		}
	}
}

func (h *history) dropDocuments(collection, mark string) {
	h.changeCollection(collection, func(e *experiment) {
		e.docs = maps.Clone(e.docs)
		maps.DeleteFunc(e.docs, func(_, line string) bool { return strings.Contains(line, mark) })
	})
}

func (h *history) editRun(name string) {
	ctx, e := h.t.Context(), h.runs[name]
	switch h.IntN(6) {
	case 0:
		topics := h.some("topics")
		h.did(h.Import(ctx, Inputs{Topics: h.write(topics)}), "import topics")
		for other, o := range h.runs {
			if maps.Equal(o.topics, h.topics) {
				h.runs[other] = o.overlaid(experiment{topics: topics})
			}
		}
		h.topics, h.topicsImported = topics, true
	case 1:
		qrels := h.some("qrels")
		h.did(h.Import(ctx, Inputs{Qrels: h.write(qrels), For: name}), "import qrels for %s", name)
		h.runs[name] = e.overlaid(experiment{qrels: merged(e.qrels, qrels)})
	case 2:
		if len(e.qrels) > 1 && e.qrels["2"] != "" {
			_, err := h.RemoveQrels(ctx, name, "2")
			h.did(err, "remove qrels of %s", name)
			e.qrels = maps.Clone(e.qrels)
			delete(e.qrels, "2")
			h.runs[name] = e
		}
	case 3:
		h.did(h.RemoveRuns(ctx, name), "remove run %s", name)
		delete(h.runs, name)
	case 4:
		collection := h.collectionOf(name)
		maps.DeleteFunc(h.runs, func(run string, _ experiment) bool { return h.collectionOf(run) == collection })
		h.did(h.RemoveCollections(ctx, true, collection), "remove collection %s", collection)
		delete(h.collections, collection)
	case 5:
		added := table{"r": h.document("r")}
		h.did(h.Import(ctx, Inputs{Collection: "wiki", Docs: h.write(added)}), "import into wiki")
		h.resource = merged(h.resource, added)
	}
}

// give chooses what a job is given. A new run brings all that it could otherwise inherit.
func (h *history) give(name string) (given experiment) {
	old, known := h.runs[name]
	isNew := !known || h.IntN(8) == 0
	for part, kind := range []string{"topics", "qrels", "docs"} {
		if isNew || h.IntN(4) == 0 {
			*[]*table{&given.topics, &given.qrels, &given.docs}[part] = h.some(kind)
		}
	}
	if isNew || h.IntN(4) == 0 {
		given.analyzer = h.someAnalyzer()
	}
	if h.IntN(5) == 0 || isNew && (old.stats != nil || h.collections["target"].stats != nil) {
		given.stats = h.some("stats")
	}
	if isNew {
		given.run = h.generate("run")
	}
	return given
}

func (h *history) job(name string) {
	given, reranks := h.give(name), h.IntN(3) > 0
	seen := h.runs[name].overlaid(given)
	job := Job{Run: name, Inputs: []Inputs{h.inputs(given, name)}}
	resource := h.resource
	if resource != nil && h.IntN(4) == 0 {
		resource = h.some("docs")
		job.Inputs = append(job.Inputs, Inputs{Collection: "wiki", Role: "resource", Docs: h.write(resource)})
	}
	fresh := Job{Inputs: []Inputs{h.inputs(seen, name)}}
	if resource != nil {
		fresh.Inputs = append(fresh.Inputs, Inputs{Collection: "wiki", Docs: h.write(resource)})
	}
	h.did(nil, "job on %s, reranking: %v, given %v", name, reranks, job.Inputs)
	reference := openWorkbench(h.t, "")
	got, err := outputOf(h.workbench, job, reranks)
	want, wantErr := outputOf(reference, fresh, reranks)
	must(h.t, reference.Close())
	if got != want || (err == nil) != (wantErr == nil) {
		h.did(fmt.Errorf("got %w\n%s\nwant %w\n%s", err, got, wantErr, want), "")
	}
	if err != nil {
		return
	}
	h.compared++
	if reranks || given.run != nil {
		h.keep(name, given, reranks)
	}
}

func (h *history) keep(name string, given experiment, reranks bool) {
	old, known := h.runs[name]
	kept := old.overlaid(given)
	if (given.run == nil || known && !reranks) && maps.Equal(kept.docs, old.docs) && maps.Equal(kept.stats, old.stats) {
		kept.analyzer = old.analyzer // it was only tried
	}
	h.runs[name] = kept
	h.collections[h.collectionOf(name)] = kept
	if given.topics != nil && !h.topicsImported {
		h.topics = given.topics
	}
}

// outputOf shows every score, with the judgements that training would get.
func outputOf(w *workbench, job Job, reranks bool) (string, error) {
	features := []string{"bm25", "sdm", "kl", "dice", "feedback"}
	var out strings.Builder
	if !reranks {
		_, err := w.WriteSVMLight(w.t.Context(), job, features, false, &out)
		return out.String(), err
	}
	weights := map[string]float64{}
	for _, name := range features {
		weights[name] = 1
	}
	err := w.Rerank(w.t.Context(), job, Ranker{Weights: weights}, func(r Ranking) error {
		_, err := fmt.Fprintln(&out, r)
		return err
	})
	return out.String(), err
}

func TestAJobEqualsOneOnANewDatabaseWhateverCameBefore(t *testing.T) {
	for seed := range uint64(testenv.Rounds(6)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			h := &history{Rand: rand.New(rand.NewPCG(seed, 11)), folder: t.TempDir(),
				runs: map[string]experiment{}, collections: map[string]experiment{}, versions: map[string][]table{}}
			h.workbench = openWorkbench(t, filepath.Join(h.folder, "test.db"))
			for range 60 {
				name := pick(h, []string{"a", "b", "c"})
				_, known := h.runs[name]
				switch choice := h.IntN(10); {
				case choice < 2:
					h.editCollection()
				case choice < 4 && known:
					h.editRun(name)
				default:
					h.job(name)
				}
			}
			if h.compared < 20 {
				t.Errorf("only %d jobs could run", h.compared)
			}
		})
	}
}
