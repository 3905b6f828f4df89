package wordpiece

import "strings"

// notAdded stands in for the id of a word that is no added token.
const notAdded = -1

// addedTokens are those, such as [SEP], that are found whole anywhere in a text.
type addedTokens struct {
	byFirstByte [256][]addedToken
}

type addedToken struct {
	text string
	id   int64
}

func (a *addedTokens) add(text string, id int64) {
	if text != "" {
		a.byFirstByte[text[0]] = append(a.byFirstByte[text[0]], addedToken{text, id})
	}
}

// split passes on the added tokens of a text and what lies between them, until either says to stop.
func (a *addedTokens) split(text string, token func(string, int64) bool, between func(string) bool) bool {
	for i := 0; i < len(text); {
		found := a.longestAt(text[i:])
		if found.text == "" {
			i++
			continue
		}
		if !between(text[:i]) || !token(found.text, found.id) {
			return false
		}
		text = text[i+len(found.text):]
		i = 0
	}
	return between(text)
}

func (a *addedTokens) longestAt(text string) (longest addedToken) {
	for _, token := range a.byFirstByte[text[0]] {
		if len(token.text) > len(longest.text) && strings.HasPrefix(text, token.text) {
			longest = token
		}
	}
	return longest
}
