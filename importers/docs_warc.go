package importers

// In a WARC file, as ClueWeb and Common Crawl have it, a document is a record that
// has captured text or HTML:
//
//	WARC/1.0
//	WARC-Type: response
//	WARC-TREC-ID: clueweb12-0000tw-00-00000
//	WARC-Target-URI: http://…
//	Content-Length: …
//
//	HTTP/1.1 200 OK
//	Content-Type: text/html
//
//	<html>…</html>
//
// Common Crawl's WET files have records of the type conversion, in plain text.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"secondpass/internal/input"
)

// capturingTypes leaves out the records that only describe the crawl.
var capturingTypes = []string{"response", "conversion", "resource"}

// crawl reads the pages of WARC files, and counts what is left out.
type crawl struct{ notText, notSuccess int }

type crawledPage struct {
	page
	url    string
	record *input.WARCRecord
	http   input.Header
}

func (c *crawl) pages(f *input.File, use func(crawledPage) error) error {
	return f.WARCRecords(func(record *input.WARCRecord) error {
		if !slices.Contains(capturingTypes, strings.ToLower(record.Field("WARC-Type"))) {
			return nil
		}
		payload, err := record.Payload()
		switch {
		case errors.Is(err, input.ErrNotText):
			c.notText++
			return nil
		case errors.Is(err, input.ErrNotSuccess):
			c.notSuccess++
			return nil
		case err != nil:
			return err
		}
		content := page{text: strings.TrimSpace(payload.Text)}
		if payload.IsMarkup {
			content = parsePage(payload.Text)
		}
		return use(crawledPage{page: content, url: record.Field("WARC-Target-URI"), record: record, http: payload.HTTP})
	})
}

func (c *crawl) report(o Options) {
	if total := c.notText + c.notSuccess; total > 0 {
		o.warnf("left out %d of the WARC records: %d with neither text nor HTML, and %d with an HTTP status other than 2xx",
			total, c.notText, c.notSuccess)
	}
}

func (r *documentReader) readWARC() error {
	return r.crawl.pages(r.file, func(p crawledPage) error {
		d := Document{ID: p.record.ID(), Title: p.title, Text: p.text, URL: p.url}
		d.Margins.IsPage = p.url != ""
		if r.options.IDField != "" {
			d.ID = p.record.Field(r.options.IDField)
		}
		d.Title = cmp.Or(r.namedHeader(p, r.columns.title), d.Title)
		d.URL = cmp.Or(r.namedHeader(p, r.columns.url), d.URL)
		if r.options.TextField != "" {
			r.file.Warnf(0, "--text-field does not apply to WARC, whose text is the page's")
		}
		if d.ID == "" {
			return fmt.Errorf("the WARC record has no %s; name the header that holds the id with --id-field, such as WARC-Target-URI",
				cmp.Or(r.options.IDField, "WARC-TREC-ID or WARC-Record-ID"))
		}
		return r.add(d, r.crawledDate(p), p.record.Number)
	})
}

// namedHeader returns the WARC or HTTP header that a flag names, or "".
func (r *documentReader) namedHeader(p crawledPage, c column) string {
	if c.name == "" {
		return ""
	}
	value := cmp.Or(p.record.Field(c.name), p.http.Get(c.name))
	if value == "" {
		r.file.Warnf(p.record.Number, "the WARC record has no "+c.flag+" %q", c.name)
	}
	return value
}

// crawledDate returns the first date that can be read, or "". Servers write
// anything, and ClueWeb09 has days such as 2009-03-65.
func (r *documentReader) crawledDate(p crawledPage) string {
	if r.columns.time.name != "" {
		return r.readableDate(r.namedHeader(p, r.columns.time), p.record.Number)
	}
	for _, date := range []string{p.http.Get("Last-Modified"), p.http.Get("Date"), p.record.Field("WARC-Date")} {
		// A bare number, such as 0, would pass for seconds since 1970.
		if t, err := input.ParseTime(date); err == nil && strings.Contains(date, ":") {
			return t.Format(time.RFC3339Nano)
		}
	}
	return ""
}
