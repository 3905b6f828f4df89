package input

// The parts of a workbook that its sheets depend on.

import (
	"encoding/xml"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// maxParts bounds the sheets of a workbook, and its number formats. Excel allows far fewer formats.
const maxParts = 10_000

var errManyParts = refusef("the workbook has more sheets or formats than the limit of %d; copy the table to a workbook of its own", maxParts)

// relation leads from one part to another.
type relation struct{ kind, part string }

// relations returns by id those of the named part, where "" is the archive itself.
func (a *archive) relations(name string) (map[string]relation, error) {
	folder, base := path.Split(name)
	found := map[string]relation{}
	held := 0
	err := a.each(folder+"_rels/"+base+".rels", func(_ *xmlPart, start xml.StartElement) error {
		id, kind, target := xmlAttribute(start, "Id"), xmlAttribute(start, "Type"), xmlAttribute(start, "Target")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		found[id] = relation{kind: path.Base(kind), part: target}
		held += len(id) + len(kind) + len(target)
		if len(found) > maxParts || held > maxPiece {
			return errManyParts
		}
		return nil
	})
	return found, err
}

// partOfKind returns "" if there is none.
func partOfKind(relations map[string]relation, kind string) string {
	part := ""
	for _, r := range relations {
		if r.kind == kind {
			part = max(part, r.part) // so that the order of the map does not matter
		}
	}
	return part
}

// readParts loads the strings and the styles, and returns the visible sheets.
func (w *workbook) readParts() ([]sheet, error) {
	if !w.archive.has("_rels/.rels") {
		return nil, errNoWorkbook
	}
	top, err := w.archive.relations("")
	if err != nil {
		return nil, err
	}
	main := partOfKind(top, "officeDocument")
	if !strings.HasPrefix(path.Base(main), "workbook") || path.Ext(main) != ".xml" {
		return nil, errNoWorkbook
	}
	related, err := w.archive.relations(main)
	if err != nil {
		return nil, err
	}
	// Some writers name parts that they had no need to write.
	if part := partOfKind(related, "sharedStrings"); w.archive.has(part) {
		if err := w.archive.each(part, w.strings.add); err != nil {
			return nil, err
		}
	}
	if part := partOfKind(related, "styles"); w.archive.has(part) {
		if err := w.archive.each(part, w.dates.add); err != nil {
			return nil, err
		}
	}
	return w.readSheetList(main, related)
}

func (w *workbook) readSheetList(main string, related map[string]relation) ([]sheet, error) {
	var visible []sheet
	err := w.archive.each(main, func(_ *xmlPart, start xml.StartElement) error {
		switch start.Name.Local {
		case "workbookPr":
			w.dates.from1904 = w.dates.from1904 || isTrue(xmlAttribute(start, "date1904"))
		case "sheet":
			id, state := xmlAttribute(start, "id"), xmlAttribute(start, "state")
			if r := related[id]; r.kind == "worksheet" && state != "hidden" && state != "veryHidden" {
				visible = append(visible, sheet{name: fmt.Sprintf("%.100s", xmlAttribute(start, "name")), part: r.part})
				delete(related, id) // a sheet counts once
			}
		}
		return nil
	})
	return visible, err
}

func isTrue(value string) bool { return value == "1" || value == "true" }

// sharedStrings are the only part that is held whole.
type sharedStrings struct {
	texts []string
	held  int
}

func (s *sharedStrings) add(part *xmlPart, start xml.StartElement) error {
	if start.Name.Local != "si" {
		return nil
	}
	text, err := richText(part)
	if err != nil {
		return err
	}
	s.texts = append(s.texts, text)
	s.held += len(text)
	if len(s.texts) > MaxRecords || s.held > MaxLoaded {
		return refusef("the workbook's texts are over the limit of %d or %d MiB; save the table as CSV", MaxRecords, MaxLoaded>>20)
	}
	return nil
}

func (s *sharedStrings) get(number string) (string, error) {
	i, err := strconv.Atoi(number)
	if err != nil || i < 0 || i >= len(s.texts) {
		return "", fmt.Errorf("a cell refers to the text %.20q, which is not there", number)
	}
	return s.texts[i], nil
}

// richText joins the runs of the string that is open, without their phonetic guides.
func richText(part *xmlPart) (string, error) {
	var text []byte
	err := part.each(func(start xml.StartElement) (err error) {
		switch start.Name.Local {
		case "t":
			text, err = part.appendText(text)
		case "rPh":
			_, err = part.appendText(nil)
		}
		return err
	})
	return unescapeCell(string(text)), err
}

var cellEscape = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// unescapeCell restores the characters that XML cannot hold, such as _x000D_.
func unescapeCell(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return cellEscape.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has seen to it
		return string(rune(code))
	})
}
