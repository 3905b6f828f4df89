package importers

// Documents as records have an id and a text, and may
// have a title, a URL, a time and a language:
//
//	{"id": "d1", "contents": "…"}                                Anserini
//	{"_id": "d1", "title": "…", "text": "…", "metadata": {…}}    BEIR
//
// Any other number or truth value becomes one of Document.Fields. A table with
// no header starts with the id, and its other columns are told by their look:
//
//	id TAB text                       MS MARCO passages
//	id TAB url TAB title TAB text     MS MARCO documents

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"secondpass/internal/input"
)

var (
	// wholeDocumentKeys hold the text, unless they hold the id.
	wholeDocumentKeys = []string{"document", "doc"}
	metadataKeys      = []string{"metadata"}
	tweetEnvelopeKeys = []string{"data", "statuses", "tweet", "tweets"}
)

// documentColumns reads rows, and notes which columns they turn out to have.
type documentColumns struct {
	id, title, url, time column
	texts                []column
	vectors              vectorColumn

	rows, textless, titled, addressed, timed int
	names                                    string // of the first row's fields
}

func newDocumentColumns(o Options) documentColumns {
	c := documentColumns{
		id:      newColumn("--id-field", o.IDField, documentIDKeys),
		title:   newColumn("--title-field", o.TitleField, titleKeys),
		url:     newColumn("--url-field", o.URLField, urlKeys),
		time:    newColumn("--time-field", o.TimeField, timeKeys),
		vectors: newVectorColumn(o),
	}
	for name := range strings.SplitSeq(o.TextField, ",") {
		c.texts = append(c.texts, newColumn("--text-field", name, textKeys))
	}
	return c
}

func (c *documentColumns) layout() input.Layout {
	layout := input.Layout{Required: [][]string{c.id.keys(), slices.Concat(c.texts[0].keys(), c.title.allKeys())}, Lists: c.vectors.isWanted()}
	if c.id.name == "" && c.texts[0].name == "" {
		layout.Unnamed = unnamedDocumentColumns
	}
	return layout
}

func unnamedDocumentColumns(cells []string) []string {
	if isUnknownHeader(cells) || strings.Contains(cells[0], " ") {
		return nil
	}
	if isTop1000(cells) {
		return top1000Columns
	}
	names := []string{"id"}
	var texts []int
	for i, cell := range cells[1:] {
		name := "text"
		switch {
		case len(cells) > 2 && looksLikeURL(cell) && !slices.Contains(names, "url"):
			name = "url"
		case len(cells) > 2 && looksLikeTime(cell) && !slices.Contains(names, "time"):
			name = "time"
		default:
			texts = append(texts, i+1)
		}
		names = append(names, name)
	}
	if len(texts) == 2 {
		names[texts[0]] = "title"
	} else if len(texts) != 1 {
		return nil
	}
	return names
}

// isUnknownHeader reports whether cells are names, of which only some are known.
func isUnknownHeader(cells []string) bool {
	known := slices.Concat(documentIDKeys, topicIDKeys, textKeys, queryKeys)
	return !strings.ContainsAny(cells[0], "0123456789") && slices.ContainsFunc(cells, func(cell string) bool {
		key := input.Key(cell)
		return slices.Contains(known, key) || strings.HasSuffix(key, "id") && len(key) < 20
	})
}

func (r *documentReader) readRecords(format string) error {
	c := &r.columns
	r.numbers = r.file.Numbers()
	if isKeyedByID(r.file, c.id) {
		return eachRecordByID(r.file, "docno", c.id.usual, r.addRow)
	}
	return eachRecord(r.file, format, c.layout(), r.addRow)
}

func (r *documentReader) addRow(row *input.Row) error {
	id := r.columns.findID(row)
	isQuery := row.Find(pairQueryKeys) != nil && holdsObjects(row.Find(hitListKeys)) && r.columns.texts[0].find(row) == nil
	if !isSingle(id) || isQuery {
		if opened, err := r.addEnvelope(row); opened || err != nil {
			return err
		}
	}
	switch {
	case !isSingle(id) && isTwitterNotice(row):
		return nil
	case !isSingle(id):
		return r.columns.id.missing(row)
	case isHit(row):
		return r.addHit(row, false)
	}
	return r.addDocument(row, *id, false)
}

func (c *documentColumns) findID(row *input.Row) *input.Field {
	id := c.id.find(row)
	switch {
	case id == nil || c.id.name != "":
		return id
	case id.Name == "_id": // a database's key yields to the record's own
		return cmp.Or(fieldNamed(row, "id"), id)
	}
	return ownID(row, id)
}

// addEnvelope reads a record that only holds documents, and reports whether it was one.
func (r *documentReader) addEnvelope(row *input.Row) (bool, error) {
	if inner := row.Find(tweetEnvelopeKeys); isObject(inner) || holdsObjects(inner) {
		r.includes = readIncludes(row)
		return true, eachObject(row, inner, r.addRow)
	}
	a, err := answerOf(row)
	if a == nil || err != nil {
		return false, err
	}
	if !a.isServers && !a.hasTopic() {
		return true, eachObject(row, row.Find(hitListKeys), r.addRow)
	}
	return true, r.addHits(a, row.Line)
}

// addDocument reads a row whose id is known. The numbers of a hit include some that are about its query.
func (r *documentReader) addDocument(row *input.Row, id input.Field, isHit bool) error {
	c := &r.columns
	if err := c.adoptNeighbours(row); err != nil {
		return err
	}
	d := Document{ID: scalar(&id)}
	used := c.readText(row, &d, id.Name)
	c.rows++
	if c.rows == 1 {
		c.names = row.Names()
	} else if c.rows == 1000 && c.textless == c.rows && c.titled == 0 {
		return c.report(r.options)
	}
	if err := adopt(row, row.Find(metadataKeys)); err != nil {
		return err
	}
	date := ""
	if field := c.time.find(row); field != nil {
		c.timed++
		date, used = firstValue(field), append(used, field.Name)
	}
	if field := c.url.find(row); field != nil {
		c.addressed++
		d.URL = firstValue(field)
	}
	vector, err := c.vectors.read(row)
	if err != nil {
		return err
	}
	d.Vector, d.Lang = vector, firstValue(row.Find(langKeys))
	d.Fields = r.numericFields(row, append(used, id.Name), isHit)
	if isTweet(row) {
		readTweet(row, r.includes, &d, c.texts[0].name == "")
	}
	if isHit && r.repeats.has(&d, r.file, row.Line) {
		return nil
	}
	return r.add(d, date, row.Line)
}

// adoptNeighbours adds the fields that stand beside a nested text, such as its title and date.
func (c *documentColumns) adoptNeighbours(row *input.Row) error {
	switch text := c.texts[0]; {
	case len(text.path) > 1 && fieldNamed(row, text.name) == nil:
		parent := newColumn("", strings.Join(text.path[:len(text.path)-1], "."), nil).find(row)
		return adopt(row, parent)
	case text.find(row) == nil:
		return adoptSources(row)
	}
	return nil
}

// readText sets the title and the text, and returns the names of their fields.
func (c *documentColumns) readText(row *input.Row, d *Document, idName string) []string {
	used := make([]string, 0, 4)
	for _, text := range c.texts {
		field := text.find(row)
		if whole := row.Find(wholeDocumentKeys); field == nil && text.name == "" && whole != nil && whole.Name != idName {
			field = whole
		}
		if field == nil {
			continue
		}
		if d.Text != "" {
			d.Text += "\n"
		}
		page := readProse(field)
		d.Text, d.Title, used = d.Text+page.text, cmp.Or(d.Title, page.title), append(used, field.Name)
	}
	if len(used) == 0 {
		c.textless++
	}
	if title := c.title.find(row); title != nil && !slices.Contains(used, title.Name) {
		c.titled++
		d.Title, used = fieldText(title), append(used, title.Name)
	}
	return used
}

// report tells of columns that were looked for and not found.
func (c *documentColumns) report(o Options) error {
	switch {
	case c.rows == 0:
	case c.textless == c.rows && (c.titled == 0 || o.TextField != ""):
		return fmt.Errorf("no record has %s; the first has %s: name the one that holds the text with --text-field",
			cmp.Or(o.TextField, "contents or text"), c.names)
	case c.timed == 0 && c.time.name != "":
		return c.absent(c.time)
	case c.titled == 0 && c.title.name != "":
		return c.absent(c.title)
	case c.addressed == 0 && c.url.name != "":
		return c.absent(c.url)
	case c.textless > 0:
		o.warnf("%d of %d documents have no text field; --text-field names one", c.textless, c.rows)
	}
	return nil
}

func (c *documentColumns) absent(named column) error {
	return fmt.Errorf("no record has the %s %q; the first has %s", named.flag, named.name, c.names)
}

func (r *documentReader) numericFields(row *input.Row, used []string, isHit bool) map[string]float64 {
	var fields map[string]float64
	for i, field := range row.Fields {
		if field.Key == "" || field.Key == frameIndexKey || slices.Contains(used, field.Name) {
			continue
		}
		x, ok := r.numbers.Read(row, i)
		if !ok || isIDName(field.Name) || slices.Contains(timeKeys, field.Key) || isHit && isAboutQuery(field) {
			continue
		}
		if fields == nil {
			fields = map[string]float64{}
		}
		name := field.Name
		if field.Kind == input.Cell {
			name = strings.ReplaceAll(strings.ToLower(name), " ", "_")
		}
		fields[name] = x
	}
	return fields
}

// isIDName reports whether a column holds ids, which measure nothing.
func isIDName(name string) bool {
	name = strings.ToLower(name)
	return name == "id" || strings.HasSuffix(name, "_id") || strings.HasSuffix(name, "_id_str")
}
