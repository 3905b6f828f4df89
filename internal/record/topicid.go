package record

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// CompareTopics orders topic ids as people do: by prefix, then by number, so
// that 2 comes before 10.
func CompareTopics(a, b string) int {
	prefixA, numberA := splitTopic(a)
	prefixB, numberB := splitTopic(b)
	return cmp.Or(
		cmp.Compare(prefixA, prefixB),
		cmp.Compare(len(numberA), len(numberB)),
		cmp.Compare(numberA, numberB),
		cmp.Compare(a, b),
	)
}

// MatchTopics maps each of ids to the one of others that names the same topic.
// Equal ids always match. The rest match by their number, so that MB001 meets
// 1, provided that it occurs once on each side and the prefixes do not conflict.
func MatchTopics(ids, others []string) map[string]string {
	known := make(map[string]bool, len(others))
	for _, other := range others {
		known[other] = true
	}
	ours, theirs := topicsByNumber(ids), topicsByNumber(others)
	matches := make(map[string]string, len(ids))
	for _, id := range ids {
		if known[id] {
			matches[id] = id
			continue
		}
		prefix, number := splitTopic(id)
		if len(ours[number]) != 1 || len(theirs[number]) != 1 {
			continue
		}
		other := theirs[number][0]
		if otherPrefix, _ := splitTopic(other); prefix == "" || otherPrefix == "" || strings.EqualFold(prefix, otherPrefix) {
			matches[id] = other
		}
	}
	return matches
}

func topicsByNumber(ids []string) map[string][]string {
	groups := make(map[string][]string, len(ids))
	for _, id := range ids {
		// A digit in the prefix, as in 2011-7 or a hash, makes the tail no topic number.
		if prefix, number := splitTopic(id); number != "" && !strings.ContainsAny(prefix, digits) {
			groups[number] = append(groups[number], id)
		}
	}
	return groups
}

const digits = "0123456789"

// splitTopic cuts MB007 into MB and 7.
func splitTopic(id string) (prefix, number string) {
	prefix = strings.TrimRight(id, digits)
	number = id[len(prefix):]
	for len(number) > 1 && number[0] == '0' {
		number = number[1:]
	}
	return prefix, number
}

// ChooseTopics finds wanted among ids, which may spell them otherwise. It also
// returns those that it could not find, in their order.
func ChooseTopics(wanted, ids []string) (chosen map[string]bool, unknown []string) {
	matches := MatchTopics(slices.Compact(slices.Sorted(slices.Values(wanted))), ids)
	chosen = map[string]bool{}
	for _, id := range wanted {
		if matches[id] == "" {
			unknown = append(unknown, id)
		} else {
			chosen[matches[id]] = true
		}
	}
	return chosen, unknown
}

// QueryKey is equal for texts that differ only in case, spacing and a sentence's punctuation.
func QueryKey(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(`.,;:?!"'()-/`, r)
	}), " ")
}
