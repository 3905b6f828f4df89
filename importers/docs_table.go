package importers

// Documents as JSON records, a table or Arrow have an id and a text, and may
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

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

var (
	documentIDKeys = []string{"idstr", "docno", "id", "docid", "documentid", "tweetid", "statusid", "pid", "passageid", "corpusid", "doc"}
	textKeys       = []string{"contents", "fulltext", "text", "body", "content", "passage", "abstract", "tweet", "tweettext", "segment"}
	titleKeys      = []string{"title", "headline"}
	urlKeys        = []string{"url", "link", "uri"}
	langKeys       = []string{"lang", "language"}
	metadataKeys   = []string{"metadata"}
	envelopeKeys   = []string{"data", "statuses", "tweet", "tweets", "documents", "docs", "results"}
)

// column is where a value is found: under its usual keys, or where a flag says.
type column struct {
	keys []string
	name string // from the flag
}

func newColumn(name string, usual []string) column {
	if name = strings.TrimSpace(name); name != "" {
		return column{[]string{input.Key(name)}, name}
	}
	return column{keys: usual}
}

func (c column) find(row *input.Row) *input.Field {
	if c.name == "" {
		return row.Find(c.keys)
	}
	if i := slices.IndexFunc(row.Fields, func(f input.Field) bool { return f.Name == c.name }); i >= 0 {
		return &row.Fields[i]
	}
	if field := row.Find(c.keys); field != nil {
		return field
	}
	nested := gjson.Get(row.JSON, c.name)
	if !nested.Exists() {
		return nil
	}
	value, kind := input.JSONValue(nested)
	return &input.Field{Value: value, Kind: kind}
}

// documentColumns reads rows, and notes which columns they turn out to have.
type documentColumns struct {
	id, time column
	texts    []column
	vectors  vectorColumn

	rows, textless, titled, timed int
	names                         string // of the first row's fields
}

func newDocumentColumns(o Options) documentColumns {
	c := documentColumns{id: newColumn(o.IDField, documentIDKeys), time: newColumn(o.TimeField, timeKeys), vectors: newVectorColumn(o)}
	for name := range strings.SplitSeq(o.TextField, ",") {
		c.texts = append(c.texts, newColumn(name, textKeys))
	}
	return c
}

func (c *documentColumns) layout() input.Layout {
	layout := input.Layout{Required: [][]string{c.id.keys, slices.Concat(c.texts[0].keys, titleKeys)}, Lists: c.vectors.isWanted()}
	if c.id.name == "" && c.texts[0].name == "" {
		layout.Unnamed = unnamedDocumentColumns
	}
	return layout
}

func unnamedDocumentColumns(cells []string) []string {
	if isUnknownHeader(cells) || strings.Contains(cells[0], " ") {
		return nil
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

func (r *documentReader) addRow(row *input.Row) error {
	c := &r.columns
	id := c.id.find(row)
	if id != nil && id.Name == "_id" && c.id.name == "" { // a database's key yields to the record's own
		id = cmp.Or(column{name: "id"}.find(row), id)
	}
	if id == nil || id.Kind == input.Nested {
		return r.addEnvelope(row)
	}
	d := Document{ID: id.Value}
	used := c.readText(row, &d)
	if c.rows++; c.rows == 1 {
		c.names = row.Names()
	} else if c.rows == 1000 && c.textless == c.rows && c.titled == 0 {
		return c.report(r.options)
	}
	if err := addMetadata(row); err != nil {
		return err
	}
	date := ""
	if field := c.time.find(row); field != nil {
		c.timed++
		date, used = field.Value, append(used, field.Name)
	}
	vector, err := c.vectors.read(row)
	if err != nil {
		return err
	}
	d.Vector = vector
	d.URL, d.Lang = fieldText(row.Find(urlKeys)), row.Get(langKeys)
	d.Fields = numericFields(row, append(used, id.Name))
	if isTweet(row) {
		readTweet(row, r.includes, &d, c.texts[0].name == "")
	}
	return r.add(d, date, row.Line)
}

// readText sets the title and the text, and returns the names of their fields.
func (c *documentColumns) readText(row *input.Row, d *Document) []string {
	used := make([]string, 0, 4)
	for _, text := range c.texts {
		if field := text.find(row); field != nil {
			if d.Text != "" {
				d.Text += "\n"
			}
			d.Text, used = d.Text+fieldText(field), append(used, field.Name)
		}
	}
	if len(used) == 0 {
		c.textless++
	}
	if title := row.Find(titleKeys); title != nil && !slices.Contains(used, title.Name) {
		c.titled++
		d.Title, used = fieldText(title), append(used, title.Name)
	}
	return used
}

// addEnvelope reads a record that has no id, and so is no document itself.
func (r *documentReader) addEnvelope(row *input.Row) error {
	if inner := wrapped(row, nil, envelopeKeys); inner != nil {
		r.includes = readIncludes(row)
		return eachObject(row, inner, r.addRow)
	}
	if isTwitterNotice(row) {
		return nil
	}
	return fmt.Errorf("the record has no %s; it has %s: name the one that holds the id with --id-field", cmp.Or(r.columns.id.name, "id"), row.Names())
}

// report tells of columns that were looked for and not found.
func (c *documentColumns) report(o Options) error {
	switch {
	case c.rows == 0:
	case c.textless == c.rows && (c.titled == 0 || o.TextField != ""):
		return fmt.Errorf("no record has %s; the first has %s: name the one that holds the text with --text-field",
			cmp.Or(o.TextField, "contents or text"), c.names)
	case c.timed == 0 && o.TimeField != "":
		return fmt.Errorf("no record has the --time-field %q; the first has %s", o.TimeField, c.names)
	case c.textless > 0:
		o.warnf("%d of %d documents have no text field; --text-field names one", c.textless, c.rows)
	}
	return nil
}

// addMetadata appends the fields of BEIR's "metadata" to the row's own.
func addMetadata(row *input.Row) error {
	field := row.Find(metadataKeys)
	if field == nil || field.Kind != input.Nested || field.Value[0] != '{' {
		return nil
	}
	return eachObject(row, field, func(inner *input.Row) error {
		row.Fields = append(row.Fields, inner.Fields...)
		return nil
	})
}

func numericFields(row *input.Row, used []string) map[string]float64 {
	var fields map[string]float64
	for _, field := range row.Fields {
		if field.Key == "" || slices.Contains(used, field.Name) {
			continue
		}
		x, ok := row.Number(field.Value)
		if !ok || isIDName(field.Name) || slices.Contains(timeKeys, field.Key) {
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
