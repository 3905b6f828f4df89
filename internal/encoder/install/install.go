package install

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"secondpass/internal/output"
)

// Options says where the files come from.
type Options struct {
	// From names jars, wheels, single files or folders of them. With any, nothing is downloaded.
	From []string
	// Tool is "mvn" or "pip". By default it is whichever works.
	Tool string
	// Tell hears of each step. It may be nil.
	Tell func(message string)
}

type installer struct {
	Options
	folder  string
	missing []part
}

// Run installs what is absent or corrupt. Each file is in place whole or not at all.
func Run(ctx context.Context, o Options) error {
	folder, err := Folder()
	if err != nil {
		return err
	}
	if o.Tell == nil {
		o.Tell = func(string) {}
	}
	in := &installer{Options: o, folder: folder}
	parts := []part{library, model, tokenizer}
	if len(library.digests) == 0 {
		o.Tell("ONNX Runtime is not published for this platform; build it, and name the library in " + runtimeVariable)
		parts = parts[1:]
	}
	for _, p := range parts {
		if _, err := p.read(); err != nil {
			in.missing = append(in.missing, p)
		}
	}
	if len(o.From) > 0 {
		err = in.takeAll(ctx, o.From)
	} else {
		err = in.download(ctx)
	}
	if len(in.missing) > 0 {
		return errors.Join(err, in.describeMissing())
	}
	if err == nil {
		o.Tell("all is installed in " + folder + "; rerank with --encoder minilm")
	}
	return err
}

func (in *installer) describeMissing() error {
	var lines []string
	for _, p := range in.missing {
		lines = append(lines, fmt.Sprintf("   %s, SHA-256 %s, in Maven's %s", p.about, p.digests[0], p.artifact))
	}
	return fmt.Errorf("no file with the pinned hash was found for:\n%s\nFetch those on any machine, and give them with --from", strings.Join(lines, "\n"))
}

var (
	archiveName = regexp.MustCompile(`\.(jar|whl|zip)$`)
	partName    = regexp.MustCompile(`(\.onnx|tokenizer\.json|onnxruntime(\.dll|[.\d]*\.dylib|\.so[.\d]*))$`)
)

// takeAll looks at each file that is named, and in a folder at those that may hold a part.
func (in *installer) takeAll(ctx context.Context, paths []string) error {
	for _, path := range paths {
		root, err := filepath.EvalSymlinks(path)
		if err != nil {
			return err
		}
		err = filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil || entry.IsDir() || len(in.missing) == 0:
				return errors.Join(err, ctx.Err())
			case archiveName.MatchString(file) || file == root && archiveName.MatchString(path):
				return in.takeFromArchive(file)
			case partName.MatchString(file) || file == root:
				return in.take(os.DirFS(filepath.Dir(file)), filepath.Base(file))
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (in *installer) takeFromArchive(path string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer archive.Close()
	for _, file := range archive.File {
		if !partName.MatchString(file.Name) || !fs.ValidPath(file.Name) {
			continue
		}
		if err := in.take(archive, file.Name); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

// take installs a file if it is a missing part.
func (in *installer) take(files fs.FS, name string) error {
	const largestPart = 64 << 20
	file, err := files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, largestPart))
	if err != nil {
		return err
	}
	digest := digestOf(content)
	i := slices.IndexFunc(in.missing, func(p part) bool { return slices.Contains(p.digests, digest) })
	if i < 0 {
		return nil
	}
	if err := put(filepath.Join(in.folder, in.missing[i].path), content); err != nil {
		return err
	}
	in.Tell("installed " + in.missing[i].about)
	in.missing = slices.Delete(in.missing, i, i+1)
	return nil
}

func put(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return output.WriteFile(path, nil, nil, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
