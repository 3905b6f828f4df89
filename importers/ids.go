package importers

import (
	"fmt"
	"regexp"
	"strings"

	"secondpass/internal/input"
)

const maxID = 4096

var roundedID = regexp.MustCompile(`^\d(?:[.,]\d+[eE]\+?|[eE]\+)\d\d$`)

// checkID refuses an id that could not be written to a run, or has been damaged.
func checkID(what, id string) error {
	switch {
	case id == "":
		return fmt.Errorf("the %s id is empty; fill it in or remove the record", what)
	case len(id) > maxID:
		return fmt.Errorf("the %s id %.40q… is over the limit of %d bytes; check the columns", what, id, maxID)
	case len(id) > 2 && strings.IndexByte(".,eE", id[1]) >= 0 && roundedID.MatchString(id):
		return fmt.Errorf("the %s id %s has been rounded, as a spreadsheet does to long numbers; export the ids again, as text", what, id)
	}
	for i := range len(id) {
		if id[i] <= ' ' || id[i] == 0x7f {
			return fmt.Errorf("the %s id %.80q holds a space or a control character, which a run cannot carry; rename it", what, id)
		}
	}
	return nil
}

func checkTopicCount(n int) error {
	if n > input.MaxTopics {
		return fmt.Errorf("the file has more topics than the limit of %d; split it", input.MaxTopics)
	}
	return nil
}

func checkIDs(topic, doc string) error {
	if err := checkID("topic", topic); err != nil {
		return err
	}
	return checkID("document", doc)
}
