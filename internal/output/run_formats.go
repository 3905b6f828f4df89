package output

import (
	"cmp"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"secondpass/internal/record"
)

// RunFormats lists the formats that WriteRun knows.
var RunFormats = []string{"trec", "parquet", "arrow"}

var runSchema = arrow.NewSchema([]arrow.Field{
	{Name: "qid", Type: arrow.BinaryTypes.String},
	{Name: "docno", Type: arrow.BinaryTypes.String},
	{Name: "rank", Type: arrow.PrimitiveTypes.Int64},
	{Name: "score", Type: arrow.PrimitiveTypes.Float64},
	{Name: "tag", Type: arrow.BinaryTypes.String},
}, nil)

// WriteRun writes the rankings that produce emits. An empty tag stands for each one's own.
func WriteRun(w io.Writer, format, tag string, produce func(emit func(record.Ranking) error) error) error {
	if format == "trec" {
		var lines []byte
		return produce(func(r record.Ranking) error {
			lines = AppendRun(lines[:0], r, tag)
			_, err := w.Write(lines)
			return err
		})
	}
	return WriteRecords(w, format, func(emit func(arrow.Record) error) error {
		return produce(func(r record.Ranking) error {
			table := runTable(r, cmp.Or(tag, r.Tag, "secondpass"))
			defer table.Release()
			return emit(table)
		})
	})
}

func runTable(r record.Ranking, tag string) arrow.Record {
	b := array.NewRecordBuilder(memory.DefaultAllocator, runSchema)
	defer b.Release()
	scores := make([]float64, len(r.Hits))
	for i, hit := range r.Hits {
		b.Field(0).(*array.StringBuilder).Append(r.Topic)
		b.Field(1).(*array.StringBuilder).Append(hit.Doc)
		b.Field(2).(*array.Int64Builder).Append(int64(i + 1))
		b.Field(4).(*array.StringBuilder).Append(tag)
		scores[i] = hit.Score
	}
	StrictScores(scores)
	b.Field(3).(*array.Float64Builder).AppendValues(scores, nil)
	return b.NewRecord()
}
