package input

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
)

func zipped(parts map[string]string) string {
	var file strings.Builder
	w := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part := must(w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store}))
		must(io.WriteString(part, parts[name]))
	}
	must(0, w.Close())
	return file.String()
}

// testBook has the insides of a workbook's parts. A sheet's name is its number.
type testBook struct {
	properties, strings, styles string
	sheets                      []string
	hidden                      int
}

func (b testBook) String() string {
	parts := map[string]string{
		"_rels/.rels":          `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="/xl/workbook.xml"/></Relationships>`,
		"xl/sharedStrings.xml": "<sst>" + b.strings + "</sst>",
		"xl/styles.xml":        "<styleSheet>" + b.styles + "</styleSheet>",
	}
	list := ""
	relations := `<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/><Relationship Id="t" Type="x/styles" Target="styles.xml"/>`
	for i, rows := range b.sheets {
		n, state := i+1, "visible"
		if n == b.hidden {
			state = "hidden"
		}
		list += fmt.Sprintf(`<sheet name="%d" state="%s" r:id="%[1]d"/>`, n, state)
		relations += fmt.Sprintf(`<Relationship Id="%d" Type="x/worksheet" Target="%[1]d.xml"/>`, n)
		parts[fmt.Sprintf("xl/%d.xml", n)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = "<workbook>" + b.properties + "<sheets>" + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>"
	return zipped(parts)
}

func textCell(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }

func textRow(texts ...string) string {
	row := "<row>"
	for _, text := range texts {
		row += textCell(text)
	}
	return row + "</row>"
}

const (
	testStrings = `<si><t>plain</t></si><si><r><rPr><b/></rPr><t>ri</t></r><r><t>ch</t></r><rPh><t>guide</t></rPh></si>`
	testStyles  = `<numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm"/><numFmt numFmtId="165" formatCode='[Red]0" days"'/></numFmts>` +
		`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>`
)

var cellExamples = []struct{ cell, want, properties, warns string }{
	{cell: `<c t="s"><v>1</v></c>`, want: "rich"},
	{cell: textCell("\"a\tb\n\nc_x000D_\nd _x005F_x0041_"), want: "\"a\tb\n\nc\nd _x0041_"},
	{cell: `<c t="str"><f>A1</f><v>a &amp; b</v></c>`, want: "a & b"},
	{cell: `<c t="b"><v>0</v></c>`, want: "false"},
	{cell: `<c><v>1.23456789012345E14</v></c>`, want: "123456789012345"},
	{cell: `<c><v>2.0</v></c>`, want: "2"},
	{cell: `<c><v>0.10000000000000001</v></c>`, want: "0.1"},
	{cell: `<c><v>30198105513140200</v></c>`, want: "3.01981E+16"},
	{cell: `<c s="1"><v>40582.520833333336</v></c>`, want: "2011-02-08T12:30:00Z"},
	{cell: `<c s="2"><v>1</v></c>`, want: "1900-01-01T00:00:00Z"},
	{cell: `<c s="2"><v>1</v></c>`, want: "1904-01-02T00:00:00Z", properties: `<workbookPr date1904="1"/>`},
	{cell: `<c s="3"><v>5</v></c>`, want: "5"},
	{cell: `<c t="d"><v>2011-02-08T12:30:00</v></c>`, want: "2011-02-08T12:30:00Z"},
	{cell: `<c t="e"><v>#N/A</v></c>`, warns: `:2: a cell holds the error "#N/A"`},
	{cell: `<c><f>1+1</f><v/></c>`, warns: ":2: a formula has no saved value"},
}

func bookWithCell(cell, properties string) string {
	rows := textRow("id", "text") + "<row>" + textCell("a") + cell + "</row>"
	return testBook{properties: properties, strings: testStrings, styles: testStyles, sheets: []string{rows}}.String()
}

func TestWorkbookCells(t *testing.T) {
	for _, c := range cellExamples {
		rows, warnings, err := rowsOf(t, bookWithCell(c.cell, c.properties), idAndText)
		warned := strings.Join(warnings, "\n")
		if err != nil || !slices.Equal(rows, []string{"a|" + c.want}) || !strings.Contains(warned, c.warns) || (warned == "") != (c.warns == "") {
			t.Errorf("%s: %q, %q, %v", c.cell, rows, warnings, err)
		}
	}
}

func TestWorkbookSheets(t *testing.T) {
	table := textRow("The title") + `<row r="3"><c r="B3" t="s"><v>0</v></c>` + textCell("id") + textCell("te\nxt") + `</row><row r="4"><c s="1"/></row>` +
		`<row r="9"><c r="C9"><v>7</v></c></row>`
	book := testBook{strings: testStrings, hidden: 1, sheets: []string{textRow("id", "text") + textRow("hidden", "a"), "", textRow("Notes"), table}}
	rows, warnings, err := rowsOf(t, book.String(), idAndText)
	if err != nil || !slices.Equal(rows, []string{"||7|"}) || len(warnings) != 1 || !strings.Contains(warnings[0], `"4" was read, though there are rows in "3";`) {
		t.Errorf("%q, %q, %v", rows, warnings, err)
	}

	book.sheets[3] = textRow("1", "a, b")
	wantRows(t, book.String(), Layout{Unnamed: func([]string) []string { return []string{"id", "text"} }}, "1|a, b")
}

func TestWorkbookRefusals(t *testing.T) {
	sheet := func(rows string) string {
		return testBook{strings: "<si><t>" + strings.Repeat("a", 1<<16) + "</t></si>", sheets: []string{textRow("id", "text") + rows}}.String()
	}
	const longCell = `<c t="s"><v>0</v></c>`
	whole := sheet(textRow("a", "b"))
	for _, c := range []struct{ name, content, want string }{
		{"another zip", zipped(map[string]string{"a.txt": "a"}), "no xlsx workbook"},
		{"another Office file", zipped(map[string]string{"[Content_Types].xml": ""}), "no xlsx workbook"},
		{"xls", "\xd0\xcf\x11\xe0", "old Office file"},
		{"no rows", testBook{sheets: []string{""}}.String(), "no visible sheet"},
		{"cut short", whole[:len(whole)-30], "xlsx data is truncated"},
		{"altered", strings.Replace(whole, "<t>b<", "<t>c<", 1), "checksum"},
		{"a missing text", sheet(`<row><c t="s"><v>9</v></c></row>`), "not there"},
		{"the row of an error", sheet(`<row r="70"><c r="C70"><v>1</v></c></row>`), ":70: the row has 3 cells"},
		{"a far row", sheet(`<row r="2000000000"/>`), "damaged"},
		{"a far column", sheet(`<row><c r="XFD2"><v>1</v></c></row>`), "row is over the limit"},
		{"a long row", sheet("<row>" + strings.Repeat(longCell, 1100) + "</row>"), "row is over the limit"},
		{"a long cell", sheet(textRow(strings.Repeat("a", maxPiece+1<<16))), "over the limit of 8 MiB"},
		{"a text many times", sheet(strings.Repeat("<row>"+longCell+"</row>", 2200)), "grows past the limit"},
	} {
		wantRefusal(t, c.name, c.content, c.want)
	}
}

func TestSharedStringsAreBounded(t *testing.T) {
	w := &workbook{file: &File{ctx: t.Context(), disk: new(meter)}, strings: sharedStrings{held: MaxLoaded}}
	book := bookWithCell("", "")
	if err := w.load(io.NewSectionReader(strings.NewReader(book), 0, int64(len(book)))); !isRefusal(err) {
		t.Errorf("error %v, want a refusal", err)
	}
}

// FuzzWorkbook changes the XML, since a change to the archive only fails its checksum.
func FuzzWorkbook(f *testing.F) {
	for _, c := range cellExamples {
		f.Add(c.properties, testStrings, testStyles, `<row r="3">`+textCell("a")+c.cell+"</row>")
	}
	f.Fuzz(func(t *testing.T, properties, texts, styles, rows string) {
		book := testBook{properties: properties, strings: texts, styles: styles, sheets: []string{textRow("id", "text") + rows}}
		_, _, _ = rowsOf(t, book.String(), idAndText)
	})
}
