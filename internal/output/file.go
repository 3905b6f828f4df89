// Package output writes what secondpass produces: files that are replaced
// whole or not at all, runs, tables and a progress bar.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const bufferSize = 64 << 10

// WriteFile calls write with a buffered writer to path, or to stdout if path is
// "" or "-". A regular file is replaced only once all of the new content is on
// disk; devices and pipes are written directly. A name that ends in .gz or .zst
// is compressed. A path that CheckTarget refuses is left alone.
func WriteFile(path string, stdout io.Writer, protected []string, write func(io.Writer) error) error {
	if isStdout(path) {
		return buffered(stdout, write)
	}
	if err := CheckTarget(path, protected); err != nil {
		return err
	}
	fill := func(f *os.File) error { return compressed(namedFile{f, path}, filepath.Ext(path), write) }
	if isStream(path) {
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return cannotWrite(path, err)
		}
		return errors.Join(fill(f), f.Close())
	}
	return replace(path, fill)
}

func replace(path string, fill func(*os.File) error) error {
	target, err := resolve(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	d, err := newDraft(target)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer d.discard()
	if err := fill(d.file); err != nil {
		return err
	}
	if err := d.publish(); err != nil {
		return cannotWrite(path, err)
	}
	return nil
}

func compressed(w io.Writer, extension string, write func(io.Writer) error) error {
	var packer io.WriteCloser
	switch extension {
	case ".gz":
		packer = gzip.NewWriter(w)
	case ".zst":
		encoder, err := zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
		if err != nil {
			return err
		}
		packer = encoder
	default:
		return buffered(w, write)
	}
	if err := buffered(packer, write); err != nil {
		return err
	}
	return packer.Close()
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, bufferSize)
	var destination io.Writer = buffer
	if IsTerminal(w) {
		destination = terminalBuffer{buffer}
	}
	if err := write(destination); err != nil {
		return err
	}
	return buffer.Flush()
}

// terminalBuffer marks a buffer that ends on a terminal.
type terminalBuffer struct{ *bufio.Writer }

// namedFile reports errors under the user's name for a file, not its draft's.
type namedFile struct {
	file *os.File
	name string
}

func (f namedFile) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	if err != nil {
		return n, cannotWrite(f.name, err)
	}
	return n, nil
}

func cannotWrite(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
