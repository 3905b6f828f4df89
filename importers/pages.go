package importers

// Saved web pages are WARC, trecweb, or records with an address and either the
// page or what was taken from it:
//
//	{"url": "http://…", "html": "<html>…"}
//	{"url": "http://…", "title": "…", "keywords": "…"}
//
// A table with no header is `url TAB html` or `url TAB title TAB keywords`.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"secondpass/internal/input"
	"secondpass/internal/record"
)

var (
	htmlKeys    = []string{"html", "rawhtml", "raw", "page", "contents", "content", "body"}
	keywordKeys = []string{"keywords", "metakeywords"}

	pageLayout = input.Layout{
		Required: [][]string{urlKeys, slices.Concat(htmlKeys, titleKeys, keywordKeys)},
		Unnamed: func(cells []string) []string {
			switch {
			case !looksLikeURL(cells[0]):
				return nil
			case strings.HasPrefix(cells[1], "<"):
				return []string{"url", "html"}
			}
			return []string{"url", "title", "keywords"}
		},
	}
	pagesKind = kind{
		formats: []string{"trecweb", "warc"},
		detect: func(f *input.File) string {
			switch {
			case f.IsWARC():
				return "warc"
			case f.RowFormat(pageLayout) == "" && isTRECText(f):
				return "trecweb"
			}
			return ""
		},
		expected: "WARC, trecweb, or JSONL or a table with url and either html or title and keywords",
	}
)

// Pages reads saved web pages, from a file or a folder, and maps each address
// to the page's title and meta keywords. It never fetches anything.
func Pages(ctx context.Context, path string, o Options) (map[string]string, error) {
	r := pageReader{pages: map[string]string{}}
	o.Format = ""
	err := pagesKind.readAll(ctx, path, o, r.read)
	r.crawl.report(o)
	if err == nil && len(r.pages) == 0 {
		err = input.At(record.Origin{File: input.Name(path)}, errors.New("no page has a title or keywords; expected "+pagesKind.expected))
	}
	if err != nil {
		return nil, err
	}
	return r.pages, nil
}

type pageReader struct {
	pages map[string]string
	held  budget
	crawl crawl
}

func (r *pageReader) read(f *input.File, format string) error {
	switch format {
	case "warc":
		return r.crawl.pages(f, func(c crawledPage) error { return r.add(c.url, c.title, c.keywords) })
	case "trecweb":
		return trecDocuments(f, func(element string, _ int) error {
			doc, err := parseTRECDocument(element, true)
			if err != nil {
				return err
			}
			return r.add(doc.URL, doc.Title, doc.keywords)
		})
	}
	return f.Rows(format, pageLayout, r.addRow)
}

func (r *pageReader) addRow(row *input.Row) error {
	url, err := required(row, urlKeys)
	if err != nil {
		return err
	}
	page := parsePage(row.Get(htmlKeys))
	return r.add(url, cmp.Or(row.Get(titleKeys), page.title), cmp.Or(fieldText(row.Find(keywordKeys)), page.keywords))
}

// add keeps the fullest of several copies of a page, whatever their order.
func (r *pageReader) add(url, title, keywords string) error {
	if url == "" {
		return errors.New("the page has no address; give it one or remove it")
	}
	words, kept := input.OneLine(title+" "+keywords), r.pages[url]
	if cmp.Or(cmp.Compare(len(words), len(kept)), strings.Compare(words, kept)) <= 0 {
		return nil
	}
	r.pages[strings.Clone(url)] = words
	return r.held.spend(len(url) + len(words))
}
