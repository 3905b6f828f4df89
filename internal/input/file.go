// Package input is the reading layer under every importer. It settles
// compression, encoding, line ends, separators, headers, numbers and dates, and
// enforces the limits.
//
// Readers take a callback. An error that the callback returns comes back with
// the file and line in front.
package input

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"secondpass/internal/record"
	"secondpass/internal/scratch"
)

// headSize is how much of a file its format is recognised from.
const headSize = 64 << 10

// Options say how to open a file. The zero value detects everything.
type Options struct {
	Encoding string
	Stdin    io.Reader               // read for the path "-"; nil means os.Stdin
	Warn     func(message string)    // may be nil
	Progress func(read, total int64) // may be nil; total is 0 if unknown
}

// File is an open input: UTF-8 text, or else Arrow, Parquet or WARC data. A
// workbook is the text of one of its sheets.
type File struct {
	Name string

	ctx      context.Context
	options  Options
	disk     *meter
	reader   *bufio.Reader
	plain    *os.File // set if reader holds this file's bytes unchanged
	head     string
	binary   binaryFormat // "" for text
	unpacked int64        // bytes that have come out of the format's own compression
	workbook *workbook    // set if the text is a sheet of it
	closers  []func()
	warned   map[string]bool
	line     int // the number of the last line read
}

// Name returns what messages call path.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Read opens path, which may be "-", and passes it to use.
func Read(ctx context.Context, path string, o Options, use func(*File) error) error {
	f := &File{Name: Name(path), ctx: ctx, options: o, warned: map[string]bool{}}
	defer func() {
		for _, release := range f.closers {
			release()
		}
	}()
	if err := f.open(path); err != nil {
		return f.At(0, err)
	}
	return f.At(0, use(f))
}

func (f *File) open(path string) error {
	disk, err := f.openSource(path)
	if err != nil {
		return err
	}
	f.disk = disk
	f.reader = bufio.NewReaderSize(disk, headSize)
	if err := f.decompress(); err != nil {
		return err
	}
	head, err := f.peek()
	if err != nil {
		return err
	}
	if isWorkbook(head) {
		return f.openWorkbook()
	}
	f.binary = binaryFormatOf(head)
	if f.binary != "" {
		return nil
	}
	if err := f.decode(head); err != nil {
		return err
	}
	f.head, err = f.peek()
	return err
}

func (f *File) openSource(path string) (*meter, error) {
	disk := &meter{ctx: f.ctx, progress: f.options.Progress}
	if path == "-" {
		stdin := f.options.Stdin
		if stdin == nil {
			stdin = os.Stdin
		}
		disk.source = f.interruptible(stdin)
		return disk, nil
	}
	file, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%w; check the path", pathErr.Err)
	}
	f.closers = append(f.closers, func() { _ = file.Close() })
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file in it")
	case info.Mode().IsRegular():
		disk.source, disk.total, f.plain = file, info.Size(), file
	default:
		disk.source = f.interruptible(file)
	}
	return disk, nil
}

// interruptible lets ctx end a read that is waiting on a pipe or a terminal.
func (f *File) interruptible(source io.Reader) io.Reader {
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
	}()
	stop := context.AfterFunc(f.ctx, func() { w.CloseWithError(f.ctx.Err()) })
	f.closers = append(f.closers, func() {
		stop()
		_ = r.Close()
	})
	return r
}

func (f *File) peek() (string, error) {
	head, err := f.reader.Peek(headSize)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(head), err
}

// meter counts the bytes read from disk, and stops when ctx is done.
type meter struct {
	ctx         context.Context
	source      io.Reader
	read, total int64
	progress    func(read, total int64)
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.source.Read(p)
	m.count(n)
	return n, err
}

func (m *meter) count(n int) {
	m.read += int64(n)
	if m.progress != nil && n > 0 {
		m.progress(m.read, m.total)
	}
}

// Origin names a line of the file.
func (f *File) Origin(line int) record.Origin {
	return record.Origin{File: f.Name, Line: line}
}

type placedError struct {
	origin record.Origin
	err    error
}

func (e placedError) Error() string { return e.origin.String() + ": " + e.err.Error() }
func (e placedError) Unwrap() error { return e.err }

// At places err on a line of the file.
func (f *File) At(line int, err error) error {
	return At(f.Origin(line), err)
}

// At puts origin before err, unless err is nil or has one already.
func At(origin record.Origin, err error) error {
	if err == nil {
		return nil
	}
	if _, placed := errors.AsType[placedError](err); placed {
		return err
	}
	return placedError{origin, err}
}

// Warnf reports something that does not stop the reading, once for each format.
func (f *File) Warnf(line int, format string, args ...any) {
	if f.options.Warn != nil && !f.warned[format] {
		f.warned[format] = true
		f.options.Warn(f.Origin(line).String() + ": " + fmt.Sprintf(format, args...))
	}
}

// TempFile returns a file that has no name, so that no crash leaves it behind.
// It is closed along with f.
func (f *File) TempFile() (*os.File, error) {
	temp, dispose, err := scratch.File()
	if err == nil {
		f.closers = append(f.closers, dispose)
	}
	return temp, err
}

// Err returns the error of the context that the file was opened with.
func (f *File) Err() error { return f.ctx.Err() }
