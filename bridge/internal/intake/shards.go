package intake

import (
	"iter"
	"slices"

	"secondpass/internal/parallel"
	"secondpass/internal/record"
)

type statistics = iter.Seq2[record.Statistic, error]

// vocabulary is a file's statistics, read as far as its first term.
type vocabulary struct {
	head []record.Statistic
	err  error
	next func() (record.Statistic, error, bool)
	stop func()
}

func peek(part statistics) *vocabulary {
	v := &vocabulary{}
	v.next, v.stop = iter.Pull2(part)
	for range 2 {
		s, err, more := v.next()
		if err != nil || !more {
			v.err = err
			break
		}
		v.head = append(v.head, s)
	}
	return v
}

// isWhole reports whether it lists an index's terms under that index's totals.
func (v *vocabulary) isWhole() bool {
	return v.err == nil && len(v.head) == 2 && v.head[0].Kind == record.Totals && v.head[1].Kind == record.TermCount
}

func (v *vocabulary) all(yield func(record.Statistic, error) bool) {
	if v.err != nil {
		yield(record.Statistic{}, v.err)
		return
	}
	parallel.Resume(v.head, v.next)(yield)
}

// addShards makes one stream of the vocabularies whose totals differ, since Indri searches
// several indexes by the sums of their counts. It also returns what releases the streams.
func (it *intake) addShards(parts []statistics) (merged []statistics, stop func()) {
	if len(parts) < 2 {
		return parts, func() {}
	}
	var all, shards []*vocabulary
	for _, part := range parts {
		v := peek(part)
		all = append(all, v)
		if v.isWhole() && !slices.ContainsFunc(shards, func(s *vocabulary) bool { return s.head[0] == v.head[0] }) {
			shards = append(shards, v)
		}
	}
	stop = func() {
		for _, v := range all {
			v.stop()
		}
	}
	if len(shards) < 2 {
		shards = nil
	}
	for _, v := range all {
		if shards == nil || !v.isWhole() {
			merged = append(merged, v.all)
		}
	}
	if shards != nil {
		it.warnf("%d vocabularies have different totals, so they are added up as the shards of one index", len(shards))
		merged = append(merged, sumOf(shards))
	}
	return merged, stop
}

func sumOf(shards []*vocabulary) statistics {
	return func(yield func(record.Statistic, error) bool) {
		totals := record.Statistic{Kind: record.Totals}
		for _, shard := range shards {
			totals.DF += shard.head[0].DF
			totals.CF += shard.head[0].CF
		}
		if !yield(totals, nil) {
			return
		}
		for _, shard := range shards {
			for s, err := range shard.all {
				isTerm := s.Kind == record.TermCount
				s.Kind = record.ShardTermCount
				if (isTerm || err != nil) && !yield(s, err) {
					return
				}
			}
		}
	}
}
