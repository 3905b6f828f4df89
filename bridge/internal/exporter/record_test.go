package exporter

import "testing"

func TestTheTextIsTakenOutOfARecord(t *testing.T) {
	for record, want := range map[string]string{
		`{"page": {"body": ["one", "two"]}, "contents": "no"}`: "one\ntwo",
		`{"page.body": "dotted"}`:                              "dotted",
		`{"title": "A", "text": "b", "id": "no"}`:              "A\nb",
		`{"id": "no"}`: "",
		`<html><script>no()</script>fish &amp; chips</html>`: "fish & chips",
		`{not JSON} <at all`: `{not JSON} <at all`,
	} {
		if got := textOfRecord(record, "", "page.body.english"); got != want {
			t.Errorf("%s gives %q", record, got)
		}
	}
}
