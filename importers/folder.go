package importers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"secondpass/internal/input"
)

// maxFolderWarnings keeps a fault that every file shares from filling the screen.
const maxFolderWarnings = 20

// jobFiles are what Spark, Hive and Dask leave beside the parts of a table.
var jobFiles = []string{"_SUCCESS", "_metadata", "_common_metadata"}

// readAll is read for a file, or for the files in a folder in order of name.
// There, a file that is in no known format is left out with a warning.
func (k kind) readAll(ctx context.Context, path string, o Options, use func(f *input.File, format string) error) error {
	info, err := os.Stat(path)
	if path == "-" || err != nil || !info.IsDir() {
		return k.read(ctx, path, o, use)
	}
	var folder listing
	if err := folder.add(path, info); err != nil {
		return err
	}
	each, warnings := o, 0
	each.Warn = func(message string) {
		if warnings++; warnings <= maxFolderWarnings {
			o.warnf("%s", message)
		}
	}
	var done int64
	if o.Progress != nil {
		each.Progress = func(read, _ int64) { o.Progress(done+read, folder.size) }
	}
	for _, file := range folder.files {
		err := k.read(ctx, file.path, each, use)
		if errors.Is(err, input.ErrNoTable) || errors.Is(err, input.ErrBinary) {
			each.warnf("left out %v", err)
		} else if err != nil && !errors.Is(err, errEmpty) {
			return err
		}
		done += file.size
	}
	if warnings > maxFolderWarnings {
		o.warnf("%s: %d more warnings are not shown", path, warnings-maxFolderWarnings)
	}
	return nil
}

type listing struct {
	files   []listedFile
	size    int64
	folders []os.FileInfo // those being listed, since a link may lead back to one
}

type listedFile struct {
	path string
	size int64
}

// add lists path, following links and leaving out hidden files.
func (l *listing) add(path string, info os.FileInfo) error {
	if info.Mode().IsRegular() {
		l.files, l.size = append(l.files, listedFile{path, info.Size()}), l.size+info.Size()
	}
	if !info.IsDir() || slices.ContainsFunc(l.folders, func(open os.FileInfo) bool { return os.SameFile(open, info) }) {
		return nil
	}
	l.folders = append(l.folders, info)
	defer func() { l.folders = l.folders[:len(l.folders)-1] }()
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || slices.Contains(jobFiles, entry.Name()) {
			continue
		}
		if strings.HasPrefix(entry.Name(), "segments_") && !strings.Contains(entry.Name(), ".") {
			return fmt.Errorf("%s: %w", path, errLuceneIndex)
		}
		child := filepath.Join(path, entry.Name())
		info, err := os.Stat(child)
		if err == nil {
			err = l.add(child, info)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errLuceneIndex = errors.New("this is a Lucene index; read it with `secondpass import lucene --index`")
