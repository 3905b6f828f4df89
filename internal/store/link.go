package store

import (
	"maps"
	"slices"
	"strings"

	"secondpass/internal/record"
)

// This file decides which run gets which topics and judgements.

// linker changes a ledger, and says what a user might not expect.
type linker struct {
	*ledger
	renewed map[string]bool
	// judges reports whether an edition of judgements has any of a slot's candidates.
	judges func(edition, *slot) bool
	warn   func(format string, args ...any)
}

// promote makes editions the default, and returns the ids whose default they replace.
func (l linker) promote(kind Kind, given map[string]edition, to standing) (replaced []string) {
	editions, defaults := l.editions[kind], l.defaults(kind)
	for id, e := range given {
		old, exists := defaults[id]
		if exists && editions[old] > to {
			continue
		}
		if exists && old != e {
			editions[old] = notDefault
			replaced = append(replaced, id)
		}
		editions[e] = to
	}
	slices.SortFunc(replaced, record.CompareTopics)
	return replaced
}

// give links one run to editions, and leaves the other runs as they are.
func (l linker) give(kind Kind, to Recipient, given map[string]edition) {
	l.promote(kind, given, cameWithRun)
	run := l.run(to.Run)
	matches := run.match(slices.Collect(maps.Keys(given)))
	var replaced []string
	for _, s := range run.slots {
		old := s.links[kind]
		if e, found := given[matches[s.topic]]; found {
			s.links[kind] = e
		} else if to.Only {
			s.links[kind] = withheld
		}
		switch {
		case old.id == "" || old == s.links[kind]:
		case !l.renewed[run.Name]:
			replaced = append(replaced, s.topic)
		case kind == Topics && l.texts[old] != l.texts[s.links[kind]] && l.editions[Judgements][s.links[Judgements]] != imported:
			s.links[Judgements] = withheld // other candidates for another query are another experiment
		}
	}
	if len(replaced) > 0 {
		l.warn("the run %s now has other %s than before, for %s", run.Name, kind, record.SampleIDs(replaced))
	}
}

// share makes editions the default. A run that had the old default, or none, follows.
func (l linker) share(kind Kind, given map[string]edition) {
	before := maps.Clone(l.editions[kind])
	replaced := l.promote(kind, given, imported)
	defaultIDs := slices.Collect(maps.Keys(l.defaults(kind)))
	var moved, kept []string
	for _, run := range l.runs {
		amongGiven, amongDefaults := run.match(slices.Collect(maps.Keys(given))), run.match(defaultIDs)
		// Judgements of other documents do not push a run's own aside.
		foreign := kind == Judgements && l.judgeAny(run, func(s *slot) edition { return s.links[kind] }) &&
			!l.judgeAny(run, func(s *slot) edition { return given[amongGiven[s.topic]] })
		for _, s := range run.slots {
			old := s.links[kind]
			e, concerned := given[old.id]
			if !concerned {
				e, concerned = given[amongGiven[s.topic]]
			}
			if !concerned || e == old {
				continue
			}
			// A spelling that fits the run better is not pushed aside.
			follows := (e.id == old.id || e.id == amongDefaults[s.topic]) && l.followsDefault(kind, s, before[old])
			follows = follows && (!foreign || old.id == "" || before[old] == imported)
			if follows {
				s.links[kind] = e
			}
			switch {
			case run.purpose != ToRerank || old == edition{}:
			case !follows:
				kept = append(kept, run.Name)
			case old.id != "":
				moved = append(moved, run.Name)
			}
		}
	}
	if len(moved) > 0 {
		l.warn("stored %s were replaced, and so were those of the %s", kind, namedRuns(moved))
	} else if len(replaced) > 0 {
		l.warn("the stored %s for %s were replaced", kind, record.SampleIDs(replaced))
	}
	if len(kept) > 0 {
		l.warn("these do not replace the %s that came with the %s; import them with --run for that", kind, namedRuns(kept))
	}
}

// followsDefault reports whether a slot whose edition had a standing takes the new default.
func (l linker) followsDefault(kind Kind, s *slot, had standing) bool {
	if s.links[kind].id != "" && had == notDefault {
		return false
	}
	query := s.links[Topics]
	return kind == Topics || had == imported || query.id == "" || l.editions[Topics][query] != notDefault
}

func namedRuns(names []string) string {
	names = slices.Compact(names)
	if len(names) == 1 {
		return "run " + names[0]
	}
	return "runs " + strings.Join(names, ", ")
}

// fillTopics gives the default to the rankings that wait for a query.
func (l linker) fillTopics() {
	defaults := l.defaults(Topics)
	disputed := map[string]bool{}
	for e := range l.editions[Topics] {
		chosen := defaults[e.id]
		if l.texts[e] != l.texts[chosen] && l.editions[Topics][chosen] == cameWithRun {
			disputed[e.id] = true
		}
	}
	for _, run := range l.runs {
		matches := run.match(slices.Collect(maps.Keys(defaults)))
		unsure := false
		for _, s := range run.slots {
			if s.links[Topics] == (edition{}) {
				s.links[Topics] = defaults[matches[s.topic]]
				unsure = unsure || disputed[matches[s.topic]]
			}
		}
		if unsure && run.purpose == ToRerank {
			l.warn("the stored runs have different topics, and %s takes those that were given last; give its own with --topics", run.Name)
		}
	}
}

// judgeAny reports whether the editions that choose gives have any of a run's candidates.
func (l linker) judgeAny(run ledgerRun, choose func(*slot) edition) bool {
	return slices.ContainsFunc(run.slots, func(s *slot) bool { return choose(s).id != "" && l.judges(choose(s), s) })
}

// reviewJudgements takes from a replaced run those that judge none of its new candidates.
func (l linker) reviewJudgements() {
	for _, run := range l.runs {
		own := func(s *slot) edition { return s.links[Judgements] }
		if !l.renewed[run.Name] || l.judgeAny(run, own) {
			continue
		}
		for _, s := range run.slots {
			if own(s).id != "" {
				s.links[Judgements] = edition{}
			}
		}
	}
}

// fillJudgements does what fillTopics does. Those that came with a run go only to a
// ranking with the same query, and only if they judge any candidate of its run.
func (l linker) fillJudgements() {
	defaults, answers := l.defaults(Judgements), l.answers()
	byText := map[string]string{}
	for _, id := range slices.Sorted(maps.Keys(defaults)) {
		byText[record.QueryKey(strings.ReplaceAll(id, "_", " "))] = id
	}
	for _, run := range l.runs {
		matches := run.match(slices.Collect(maps.Keys(defaults)))
		l.matchByText(run, byText, matches)
		borrowed := map[*slot]edition{}
		for _, s := range run.slots {
			e, found := defaults[matches[s.topic]]
			switch {
			case !found || s.links[Judgements] != (edition{}):
			case l.editions[Judgements][e] == imported:
				s.links[Judgements] = e
			default:
				borrowed[s] = l.bestAnswer(answers[e.id], e, run, s)
			}
		}
		fits := l.judgeAny(run, func(s *slot) edition { return borrowed[s] })
		for s, e := range borrowed {
			s.links[Judgements] = withheld
			if fits {
				s.links[Judgements] = e
			}
		}
	}
}

// matchByText adds the judgements that were imported before their topics, and so are named by their query.
func (l linker) matchByText(run ledgerRun, byText, matches map[string]string) {
	for _, s := range run.slots {
		if text := l.texts[s.links[Topics]]; matches[s.topic] == "" && text != "" {
			matches[s.topic] = byText[record.QueryKey(strings.ReplaceAll(text, "_", " "))]
		}
	}
}

// answer is an edition of judgements, with what some run has it for.
type answer struct {
	edition
	query, collection string
}

// answers lists them by topic id.
func (l linker) answers() map[string][]answer {
	answers := map[string][]answer{}
	for _, run := range l.runs {
		for _, s := range run.slots {
			if e := s.links[Judgements]; e.id != "" && s.links[Topics].id != "" {
				answers[e.id] = append(answers[e.id], answer{e, l.texts[s.links[Topics]], run.Collection})
			}
		}
	}
	return answers
}

// bestAnswer prefers the judgements of a run over the same collection, and then the default.
func (l linker) bestAnswer(answers []answer, byDefault edition, run ledgerRun, s *slot) edition {
	best, bestMerit := byDefault, 0
	if s.links[Topics].id == "" {
		return best
	}
	if slices.ContainsFunc(answers, func(a answer) bool { return a.edition == byDefault }) {
		best = withheld
	}
	for _, a := range answers {
		merit := 1 + 2*flag(a.collection == run.Collection) + flag(a.edition == byDefault)
		if a.query == l.texts[s.links[Topics]] && merit > bestMerit {
			best, bestMerit = a.edition, merit
		}
	}
	return best
}
