package scratch

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
)

// Spool keeps values on disk, to be read any number of times. The zero value is empty.
type Spool[T any] struct {
	file    *os.File
	dispose func()
	buffer  *bufio.Writer
	encoder *gob.Encoder
	count   int
}

// Add appends a value.
func (s *Spool[T]) Add(value T) (err error) {
	if s.file == nil {
		s.file, s.dispose, err = File()
		if err != nil {
			return err
		}
		s.buffer = bufio.NewWriterSize(s.file, 64<<10)
		s.encoder = gob.NewEncoder(s.buffer)
	}
	s.count++
	return explain(s.encoder.Encode(value))
}

func explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("a temporary file: %w; set TMPDIR to a folder with more room", err)
}

// AddAll appends a stream.
func (s *Spool[T]) AddAll(values iter.Seq2[T, error]) error {
	for value, err := range values {
		if err != nil {
			return err
		}
		if err := s.Add(value); err != nil {
			return err
		}
	}
	return nil
}

// Len returns how many values were added.
func (s *Spool[T]) Len() int { return s.count }

// All yields the values in the order in which they were added.
func (s *Spool[T]) All() iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if s.count == 0 {
			return
		}
		err := s.buffer.Flush()
		decoder := gob.NewDecoder(bufio.NewReaderSize(io.NewSectionReader(s.file, 0, math.MaxInt64), 64<<10))
		for range s.count {
			var value T
			if err == nil {
				err = decoder.Decode(&value)
			}
			if !yield(value, explain(err)) || err != nil {
				return
			}
		}
	}
}

// Close discards the values.
func (s *Spool[T]) Close() {
	if s.file != nil {
		s.dispose()
	}
	*s = Spool[T]{}
}
