package store

import "secondpass/internal/store/sqlite"

// frameLayout describes a table that Go fills in memory.
type frameLayout struct {
	name    string
	keys    int // how many of the first columns are indexed
	columns []string
}

// In a frame, a doc is a candidate's place in its Workspace, and a term is a
// number that holds for that Workspace alone.
var frameLayouts = []frameLayout{
	// The topic at hand.
	{"candidate", 1, []string{"doc", "length", "lucene_length", "time", "signals"}},
	{"candidate_id", 1, []string{"doc", "id TEXT", "rank", "score"}},
	{"candidate_text", 1, []string{"doc", "title TEXT", "text TEXT", "url TEXT", "fields TEXT"}},
	{"candidate_vectors", 0, []string{"doc TEXT", "vector"}}, // for users' features, so by external id
	{"candidate_term", 2, []string{"term", "doc", "tf"}},
	{"lexicon", 1, []string{"term", "text TEXT", "selectable", "df", "p"}},

	// The arguments of one aggregate.
	{"model", 1, []string{"term", "weight", "df", "p", "text TEXT"}},
	{"posting", 2, []string{"term", "doc", "tf"}},
	{"bag", 2, []string{"term", "doc", "tf", "size"}},              // as posting, with the URL's terms; size counts the selectable ones
	{"form", 2, []string{"query_term", "doc", "tf", "is_variant"}}, // as bag, with a term's variants
	{"rarity", 1, []string{"term", "weight"}},
	{"frequency", 1, []string{"pair", "df", "p"}},
	{"sample_bag", 1, []string{"term", "weight", "size"}},
	{"sample_term", 1, []string{"term", "text TEXT", "rarity", "in_query"}},
	{"tie", 2, []string{"query_term", "fresh_term", "repeats", "dice"}},
	{"feedback", 1, []string{"term", "text TEXT", "tf", "length", "weight"}},
	{"counted", 1, []string{"term", "text TEXT", "in_query", "in_fresh", "n"}},
	{"occurrence", 2, []string{"term", "doc"}},
	{"engine_count", 2, []string{"query_term", "fresh_term", "n_query", "n_fresh", "n_both"}},
	{"unit", 1, []string{"unit", "weight", "p"}},
	{"unit_match", 2, []string{"doc", "unit", "tf"}},
	{"scored", 1, []string{"doc", "length"}},

	// Rows on their way in or out.
	{"wanted", 0, []string{"place", "key"}},
	{"new_hit", 0, []string{"place", "doc", "score"}},
	{"new_judgement", 0, []string{"doc", "grade"}},
	{"new_origin", 0, []string{"document", "file"}},
	{"new_count", 0, []string{"key", "df", "cf"}},
	{"new_block", 0, []string{"term", "df", "cf", "block"}},
	{"new_document", 0, []string{"no", "id", "time", "id_time", "length", "signals", "engine_terms",
		"url_terms", "terms", "lang", "fields", "url", "title", "text", "vector", "margins"}},
	{"new_encoding", 0, []string{"text", "vector"}},
}

func (s *Session) load(frame string, columns ...sqlite.Column) error {
	return s.frames[frame].Load(columns...)
}

// The functions below make a frame's column from one field of each item.

func intsOf[T any](items []T, field func(*T) int) sqlite.Column {
	return sqlite.Ints(project(items, func(item *T) int32 { return int32(field(item)) }))
}

func int64sOf[T any](items []T, field func(*T) int64) sqlite.Column {
	return sqlite.Int64s(project(items, field))
}

func floatsOf[T any](items []T, field func(*T) float64) sqlite.Column {
	return sqlite.Floats(project(items, field))
}

func textsOf[T any](items []T, field func(*T) string) sqlite.Column {
	return sqlite.Texts(project(items, field))
}

func project[T, F any](items []T, field func(*T) F) []F {
	values := make([]F, len(items))
	for i := range items {
		values[i] = field(&items[i])
	}
	return values
}

func flag(b bool) int {
	if b {
		return 1
	}
	return 0
}
