package bridge

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"secondpass/internal/parallel"
)

// ServeLines answers each line of r with one line on w, in the same order, until
// r ends or ctx is cancelled. Requests already begun are finished. One that fails
// gets a line with "error", and the rest go on. Blank lines are skipped.
func (s *Service) ServeLines(ctx context.Context, r io.Reader, w io.Writer) error {
	answer := func(ctx context.Context, l line) ([]byte, error) {
		if l.tooLong {
			return s.tooLarge().body, nil
		}
		return s.answer(ctx, l.text).body, nil
	}
	reading, stop := context.WithCancel(ctx)
	defer stop()
	workers := slices.Repeat([]func(context.Context, line) ([]byte, error){answer}, s.db.store.Workers())
	return parallel.Map(context.WithoutCancel(ctx), lines(reading, r, s.limits.BodyBytes), workers, func(encoded []byte) error {
		_, err := w.Write(encoded)
		if err != nil {
			stop()
		}
		return err
	})
}

type line struct {
	text    []byte
	tooLong bool
	err     error
}

// lines reads in a goroutine of its own, since a read cannot be cancelled.
func lines(ctx context.Context, r io.Reader, limit int64) iter.Seq2[line, error] {
	read := make(chan line)
	go sendLines(ctx, bufio.NewReaderSize(r, 64<<10), limit, read)
	return func(yield func(line, error) bool) {
		for {
			var l line
			select {
			case <-ctx.Done():
				return
			case l = <-read:
			}
			if l.err != nil && !errors.Is(l.err, io.EOF) {
				yield(l, l.err)
				return
			}
			if !l.isBlank() && !yield(l, nil) {
				return
			}
			if l.err != nil {
				return
			}
		}
	}
}

func (l line) isBlank() bool { return !l.tooLong && len(bytes.TrimSpace(l.text)) == 0 }

func sendLines(ctx context.Context, reader *bufio.Reader, limit int64, to chan<- line) {
	for {
		l := readLine(reader, limit)
		select {
		case to <- l:
		case <-ctx.Done():
			return
		}
		if l.err != nil {
			return
		}
	}
}

// readLine passes over a line that is too long without keeping it.
func readLine(reader *bufio.Reader, limit int64) (l line) {
	for {
		piece, err := reader.ReadSlice('\n')
		piece = bytes.TrimSuffix(piece, []byte("\n"))
		if int64(len(l.text)+len(piece)) > limit {
			l = line{tooLong: true}
		}
		if !l.tooLong {
			l.text = append(l.text, piece...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			l.err = err
			return l
		}
	}
}
