package importers

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"secondpass/internal/input"
)

// warcRecord has a Content-Length that is off by the given number of bytes.
func warcRecord(header, block string, off int) string {
	header = strings.ReplaceAll(header, "\n", "\r\n")
	return fmt.Sprintf("WARC/1.0\r\n%s\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n", header, len(block)+off, block)
}

func warcResponse(id, httpHeader, body string) string {
	return warcRecord("WARC-Type: response\nWARC-TREC-ID: "+id, "HTTP/1.1 200 OK\r\n"+httpHeader+"\r\n\r\n"+body, 0)
}

func clueWeb09Record(id, body string, off int) string {
	block := "HTTP/1.1 200 OK\nContent-Type: text/html\nLast-Modified: 0\n\n" + body
	return fmt.Sprintf("WARC/0.18\nWARC-Type: response\nWARC-Stray: \xe9\x00\n\nstray\nWARC-Date: 2009-03-65T08:43:19-0800\n"+
		"WARC-TREC-ID: %s\nContent-Length: %d\n\n%s\n\n", id, len(block)+off, block)
}

func chunked(body string) string {
	return fmt.Sprintf("3\r\n%s\r\n%x\r\n%s\r\n0\r\n\r\n", body[:3], len(body)-3, body[3:])
}

func crawled(d Document) Document {
	d.Margins.IsPage = true
	return d
}

const htmlType = "Content-Type: text/html"

var floodRecord = warcRecord("WARC-Type: response\nWARC-Record-ID: <urn:uuid:1>\nWARC-Target-URI: <http://a.example/>\nWARC-Date: 2012-01-03T00:00:00Z",
	"HTTP/1.1 200 OK\r\nDate: Mon, 02 Jan 2012 00:00:00 GMT\r\nLast-Modified: Sun, 01 Jan 2012 00:00:00 GMT\r\n"+htmlType+
		"\r\n\r\n<title>Flood</title><meta name=keywords content=rain>river flood", 0)

func TestWARCRecords(t *testing.T) {
	flood := func(id, day string) []Document {
		return []Document{crawled(Document{ID: id, Title: "Flood", Text: "river flood", URL: "http://a.example/", Time: at(day + "T00:00:00Z")})}
	}
	info := warcRecord("WARC-Type: warcinfo", "software: x", 0)
	others := warcRecord("WARC-Type: request", "GET / HTTP/1.1\r\n\r\n", 0) + warcRecord("WARC-Type: revisit", "", 0) +
		warcResponse("x", "Content-Type: image/png", "\x89PNG") + warcResponse("y", htmlType, "\x00\x00\x00\x00\x01") +
		warcRecord("WARC-Type: response", "HTTP/1.1 404 Not Found\r\n\r\ngone", 0)
	long := strings.Repeat("a", 100_000)
	check(t, allDocuments, []example[[]Document]{
		{name: "a gzip member for each", content: gzipped(info) + gzipped(floodRecord), want: flood("urn:uuid:1", "2012-01-01")},
		{name: "what is no page", content: others + floodRecord, want: flood("urn:uuid:1", "2012-01-01"), warns: "left out 3…2 with neither…1 with an HTTP status"},
		{name: "named headers", content: floodRecord, options: Options{Format: "warc", IDField: "warc-target-uri", TimeField: "WARC-Date"},
			want: flood("http://a.example/", "2012-01-03")},
		{name: "WET", content: warcRecord("WARC-Type: conversion\nWARC-Record-ID: <w>\nContent-Type: text/plain\nWARC-Date: 2020-01-01T00:00:00Z", "a <b>\né\n", 0),
			want: []Document{{ID: "w", Text: "a <b>\né", Time: at("2020-01-01T00:00:00Z")}}},
		{name: "a page about WARC", content: warcResponse("a", htmlType, "see\n\n"+info), want: []Document{{ID: "a", Text: "see " + input.OneLine(info)}}},
		{name: "a length far off", content: clueWeb09Record("a", long, 500) + clueWeb09Record("b", long, -500),
			want: []Document{{ID: "a", Text: long}, {ID: "b", Text: long}}, warns: "in:1: …Content-Length"},

		{name: "no such header", content: floodRecord, options: Options{IDField: "docno"}, fails: "in:1: …no docno…--id-field"},
		{name: "cut in a block", content: info + floodRecord[:len(floodRecord)-9], fails: `in:2: WARC record 2, "urn:uuid:1": the file ends`},
		{name: "cut in a long block", content: clueWeb09Record("a", long, 0)[:1000], fails: `WARC record 1, "a": the file ends`},
		{name: "cut in a header", content: floodRecord + info[:20], fails: "WARC record 2: the file ends"},
		{name: "cut in a version", content: floodRecord + info[:6], fails: "WARC record 2: the file ends"},
		{name: "no length", content: "WARC/1.0\nWARC-Type: response\n\nabc\n\n" + info, fails: "no Content-Length"},
		{name: "a huge record", content: warcRecord("WARC-TREC-ID: a", "", input.MaxDocument+1), fails: `record 1, "a"…limit of 64 MiB`},
		{name: "a huge header", content: warcRecord(strings.Repeat("a", 2<<20), "", 0), fails: "header is over the limit"},
		{name: "a huge body", content: warcResponse("a", "Content-Encoding: gzip", strings.Repeat(gzipped(strings.Repeat("a", 1<<20)), 65)),
			fails: `record 1, "a"…limit of 64 MiB`},
		{name: "not WARC", content: "a\tb\n", options: Options{Format: "warc"}, fails: "does not start with"},
	})
	check(t, Pages, []example[map[string]string]{{name: "pages", content: info + floodRecord, want: map[string]string{"http://a.example/": "Flood rain"}}})
	check(t, allRankings, []example[[]Ranking]{{name: "as a run", content: floodRecord, fails: "it is WARC data"}})
}

func TestWARCLengthsThatAreSlightlyOff(t *testing.T) {
	for _, off := range []int{-20, -3, -1, 0, 1, 2, 3, 7, 30} {
		check(t, allDocuments, []example[[]Document]{{
			name:    fmt.Sprint(off),
			content: clueWeb09Record("a", "one two", off) + clueWeb09Record("b", "three", off),
			want:    []Document{{ID: "a", Text: "one two"}, {ID: "b", Text: "three"}},
		}})
	}
}

var warcBodies = []struct{ name, header, body, want string }{
	{"charset in the header", htmlType + "; charset=windows-1251", "\xcc\xe8\xf0", "Мир"},
	{"charset in a tag", htmlType, "<meta charset=shift_jis>\x93\xfa\x96\x7b", "日本"},
	{"byte-order mark", htmlType + "; charset=latin1", "\xff\xfe\xe9\x00", "é"},
	{"Western", htmlType, "caf\xe9", "café"},
	{"late UTF-8", htmlType, strings.Repeat(" ", 1100) + "café", "café"},
	{"no type", "Server: x", "<html>a <b>b</b>", "a b"},
	{"chunked gzip", htmlType + "\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip", chunked(gzipped("<p>river")), "river"},
	{"codings already undone", htmlType + "\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip", "<p>river\r\nflood", "river flood"},
	{"chunks cut short", htmlType + "\r\nTransfer-Encoding: chunked", "5\r\nriver\r\n9\r\n fl", "river fl"},
}

func TestWARCBodies(t *testing.T) {
	for _, b := range warcBodies {
		check(t, allDocuments, []example[[]Document]{{name: b.name, content: warcResponse("a", b.header, b.body), want: []Document{{ID: "a", Text: b.want}}}})
	}
}

func FuzzWARC(f *testing.F) {
	seeds := []string{floodRecord, clueWeb09Record("a", "b", 9) + clueWeb09Record("c", "d", -2)}
	for _, b := range warcBodies {
		seeds = append(seeds, warcResponse("a", b.header, b.body))
	}
	fuzz(f, allDocuments, func(d Document) bool { return badID(d.ID) || !utf8.ValidString(d.Content()+d.URL) }, seeds...)
}
