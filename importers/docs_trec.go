package importers

// trectext is SGML with any number of documents in a file:
//
//	<DOC>
//	<DOCNO> LA010189-0001 </DOCNO>
//	<DATE> January 1, 1989 </DATE>
//	<HEADLINE> … </HEADLINE>
//	<TEXT> … </TEXT>
//	</DOC>
//
// Without <TEXT>, all that is not a title or a label is the text. trecweb has
// an HTTP header, which starts with the address, and then the page:
//
//	<DOC><DOCNO>…</DOCNO><DOCHDR> http://… … </DOCHDR> <html>…</html></DOC>

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"secondpass/internal/input"
)

func isTRECText(f *input.File) bool {
	return isMarkup(f) && input.IndexTag(f.Head(), "doc") >= 0
}

var errUnclosedDoc = errors.New("this <DOC> has no </DOC>; add it, or copy the file again if it is truncated")

// trecDocuments calls use with each <DOC> element and the line that it starts on.
func trecDocuments(f *input.File, use func(element string, line int) error) error {
	var element strings.Builder
	start := 0 // the line of the open <DOC>, if there is one
	err := f.Lines(func(line string) error {
		for {
			if start == 0 {
				opening := input.IndexTag(line, "doc")
				if opening < 0 && input.IndexTag(line, "docno") >= 0 {
					return errors.New("this <DOCNO> is outside any <DOC>; add the opening tag")
				} else if opening < 0 {
					return nil
				}
				start, line = f.Line(), line[opening:]
			}
			end := input.IndexTag(line, "/doc")
			if element.Len()+cmp.Or(max(end, 0), len(line)) > input.MaxDocument {
				return f.At(start, fmt.Errorf("the document is over the limit of %d MiB; split it, or add its </DOC>", input.MaxDocument>>20))
			}
			if end < 0 {
				element.WriteString(line)
				return element.WriteByte('\n')
			}
			element.WriteString(line[:end])
			if err := use(element.String(), start); err != nil {
				return f.At(start, err)
			}
			element.Reset()
			start, line = 0, line[end:]
		}
	})
	if err == nil && start > 0 {
		return f.At(start, errUnclosedDoc)
	}
	return err
}

func (r *documentReader) readTREC(web bool) error {
	return trecDocuments(r.file, func(element string, line int) error {
		doc, err := parseTRECDocument(element, web)
		if err != nil {
			return err
		}
		r.columns.readNamedTags(element, &doc)
		if doc.ID == "" {
			return errors.New("this <DOC> has no <DOCNO>; add one, or name the tag that holds the id with --id-field")
		}
		return r.add(doc.Document, r.readableDate(doc.date, line), line)
	})
}

// readNamedTags lets the flags choose among the tags that a document has.
func (c *documentColumns) readNamedTags(element string, doc *trecDocument) {
	var texts []string
	for _, text := range c.texts {
		texts = append(texts, text.inMarkup(element)...)
	}
	doc.Text = cmp.Or(strings.Join(texts, "\n"), doc.Text)
	for value, named := range map[*string]*column{&doc.ID: &c.id, &doc.Title: &c.title, &doc.URL: &c.url, &doc.date: &c.time} {
		*value = cmp.Or(append(named.inMarkup(element), *value)...)
	}
}

type trecDocument struct {
	Document
	date, keywords string
}

func parseTRECDocument(element string, web bool) (trecDocument, error) {
	var doc trecDocument
	if i := input.IndexTag(element, "docno"); i >= 0 && input.IndexTag(element[i+1:], "docno") >= 0 {
		return doc, errUnclosedDoc
	}
	doc.ID = cmp.Or(input.ElementText(element, "docno"), input.Attribute(element, "id"))
	if start, end := input.IndexTag(element, "dochdr"), input.IndexTag(element, "/dochdr"); start >= 0 && end > start {
		doc.readHTTPHeader(element[start+len("<DOCHDR>") : end])
		doc.readPage(element[end:])
	} else if end := input.IndexTag(element, "/docno"); end >= 0 && (web || input.IndexTag(element, "html") >= 0) {
		doc.readPage(element[end:])
	} else {
		doc.readSGML(element)
	}
	return doc, nil
}

var httpDate = regexp.MustCompile(`(?im)^(last-modified|date): *(.+)`)

func (doc *trecDocument) readHTTPHeader(header string) {
	for word := range strings.FieldsSeq(header) {
		doc.URL, doc.Margins.IsPage = word, true
		break
	}
	for _, m := range httpDate.FindAllStringSubmatch(header, 2) {
		if doc.date == "" || !strings.EqualFold(m[1], "date") {
			doc.date = m[2]
		}
	}
}

func (doc *trecDocument) readPage(html string) {
	page := parsePage(html)
	doc.Title, doc.Text, doc.keywords = page.title, page.text, page.keywords
}

// section is the part of a document that some text belongs to.
type section int

const (
	outside section = iota // outside any known element
	inBody
	inTitle
	inDate
	inURL
	inLabel
	sections
)

var sectionOf = map[string]section{
	"text": inBody, "lp": inBody, "leadpara": inBody,
	"title": inTitle, "headline": inTitle, "hl": inTitle, "head": inTitle, "ti": inTitle, "ttl": inTitle,
	"date": inDate, "date_time": inDate, "datetime": inDate, "date1": inDate, "dd": inDate, "time": inDate, "pubdate": inDate,
	"url":   inURL,
	"docno": inLabel, "docid": inLabel, "docoldno": inLabel, "fileid": inLabel,
}

// indexedDates are the ends of the dates whose words Indri indexes.
var indexedDates = map[string]bool{"/date": true, "/dd": true, "/date_time": true}

// addToMargin goes by the sections that have come so far.
func (doc *trecDocument) addToMargin(text string, texts *[sections]strings.Builder) {
	margin := &doc.Margins.Top
	if texts[inBody].Len() > 0 {
		margin = &doc.Margins.Bottom
	} else if texts[inTitle].Len() > 0 {
		margin = &doc.Margins.Middle
	}
	// The limit keeps a date that is never closed from taking quadratic time.
	const longest = 1000
	if words := input.OneLine(text); words != "" && len(*margin) < longest {
		*margin = strings.TrimSpace(*margin + " " + words)
	}
}

func (doc *trecDocument) readSGML(element string) {
	var texts [sections]strings.Builder
	current, closer, closes := outside, "", map[string]bool{}
	for piece := range input.Pieces(element) {
		// An element that is never closed ends at the next one.
		if next, known := sectionOf[piece.Tag]; known && (current == outside || !closes[closer]) {
			current, closer = next, "/"+piece.Tag
			if _, known := closes[closer]; !known {
				closes[closer] = next == inBody || input.IndexTag(element, closer) >= 0
			}
			if next == inDate && texts[inDate].Len() > 0 {
				current = inLabel
			}
		}
		if current != outside && indexedDates[closer] {
			doc.addToMargin(piece.Plain(), &texts)
		}
		texts[current].WriteString(piece.Plain())
		if piece.Tag == closer && closer != "" {
			current = outside
		}
	}
	text := &texts[outside]
	if input.IndexTag(element, "text") >= 0 {
		text = &texts[inBody]
	} else {
		text.WriteString(texts[inBody].String())
	}
	doc.Title, doc.Text = input.OneLine(texts[inTitle].String()), strings.TrimSpace(text.String())
	doc.date, doc.URL = input.OneLine(texts[inDate].String()), strings.TrimSpace(texts[inURL].String())
}

var (
	shortDate  = regexp.MustCompile(`^[89]\d[01]\d[0-3]\d$`)         // the Financial Times has 910514
	paddedDate = regexp.MustCompile(`^(\w+ \d\d?, \d{4}), [A-Za-z]`) // the LA Times adds ", Sunday, Home Edition"
)

// readableDate returns date in a form that can be read, or "". Newswire and web
// servers write too many forms for a bad one to stop a collection.
func (r *documentReader) readableDate(date string, line int) string {
	if date == "" {
		return ""
	}
	if shortDate.MatchString(date) {
		date = "19" + date
	} else if m := paddedDate.FindStringSubmatch(date); m != nil {
		date = m[1]
	}
	if _, err := input.ParseTime(date); err != nil && !errors.Is(err, input.ErrDateOrder) {
		r.file.Warnf(line, "%v; documents with such dates are left undated", err)
		return ""
	}
	return date
}
