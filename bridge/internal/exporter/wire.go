package exporter

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Java's output starts at this line, after anything that the JVM printed. Then
// come frames: a length in four bytes, a kind, and that kind's fields. A number
// is a varint, and a text is its length and its bytes.
const greeting = "secondpass export\n"

// The kinds of frame, as in Wire.java, with their fields.
const (
	totalsFrame   = 'S' // documents, tokens, distinct terms
	termFrame     = 'T' // term, df, cf
	topicFrame    = 'Q' // topic's index, n, n × (term, position, word)
	rankingFrame  = 'R' // topic's index, n, n × (id, score as text)
	documentFrame = 'D' // id, text, the record that the engine kept, date, vector, n, n × (term, position)
	warningFrame  = 'W' // message
	errorFrame    = 'E' // message
	endFrame      = '.'
)

var (
	errCutShort = errors.New("its output was cut short")
	errGarbled  = errors.New("the Lucene exporter's output is garbled; does a Java option, such as -verbose, print to standard output?")
)

// encodeRequest writes the options in the order that Request.java reads them.
func encodeRequest(o Options) []byte {
	var request []byte
	add := func(value any) {
		text := fmt.Sprint(value)
		request = append(binary.BigEndian.AppendUint32(request, uint32(len(text))), text...)
	}
	addAll := func(texts []string) {
		request = binary.BigEndian.AppendUint32(request, uint32(len(texts)))
		for _, text := range texts {
			add(text)
		}
	}
	addAll(o.shards())
	everything := o.Only == nil && !o.OnlyHits
	for _, value := range []any{
		o.Field, o.IDField, o.TextField, o.DateField, o.VectorField, o.AnalyzerClass,
		o.Search, o.Hits, o.K1, o.B, o.Mu, o.batchTokens, everything, o.OnlyHits,
	} {
		add(value)
	}
	addAll(o.Only)
	request = binary.BigEndian.AppendUint32(request, uint32(len(o.Topics)))
	for _, topic := range o.Topics {
		add(topic.Text)
	}
	return request
}

type frameReader struct {
	in     *bufio.Reader
	buffer []byte
}

func newFrameReader(r io.Reader) (*frameReader, error) {
	in := bufio.NewReaderSize(r, 1<<16)
	for {
		line, err := in.ReadString('\n')
		if err != nil {
			return nil, errCutShort
		}
		if line == greeting {
			return &frameReader{in: in}, nil
		}
	}
}

func (r *frameReader) next() (frame, error) {
	// Text in place of a length reads as half a gigabyte or more.
	const largestFrame = 1<<29 - 1
	var header [4]byte
	if _, err := io.ReadFull(r.in, header[:]); err != nil {
		return frame{}, errCutShort
	}
	size := binary.BigEndian.Uint32(header[:])
	if size > largestFrame {
		return frame{}, errGarbled
	}
	r.buffer = slices.Grow(r.buffer[:0], int(size))[:size]
	if _, err := io.ReadFull(r.in, r.buffer); err != nil {
		return frame{}, errCutShort
	}
	return frame{rest: string(r.buffer)}, nil
}

// frame yields its fields in turn. They share one string.
type frame struct {
	rest    string
	garbled bool // a field was missing
}

func (f *frame) number() int64 {
	n, size := binary.Uvarint([]byte(f.rest[:min(len(f.rest), binary.MaxVarintLen64)]))
	if size <= 0 {
		f.garbled = true
		return 0
	}
	f.rest = f.rest[size:]
	return int64(n)
}

// below reads a number that must be less than limit.
func (f *frame) below(limit int) int {
	n := f.number()
	if n < 0 || n >= int64(limit) {
		f.garbled = true
		return 0
	}
	return int(n)
}

// count reads how many items follow, each of a byte or more.
func (f *frame) count() int { return f.below(len(f.rest)) }

func (f *frame) text() string {
	n := min(f.count(), len(f.rest))
	text := f.rest[:n]
	f.rest = f.rest[n:]
	return text
}
