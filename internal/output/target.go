package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// sqliteCompanions are the suffixes of the files that belong to a database.
var sqliteCompanions = []string{"-wal", "-shm", "-journal"}

// CheckTarget reports whether path may be written: its folder must exist, and
// it must not be one of the protected files, lie in one of the protected
// folders, or belong to a protected database. Call it before long work.
func CheckTarget(path string, protected []string) error {
	if isStdout(path) {
		return nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder; name a file", path)
	}
	if isStream(path) {
		return nil
	}
	target, err := resolve(path)
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("cannot write %s: its folder does not exist", path)
	} else if err != nil {
		return cannotWrite(path, err)
	}
	for _, input := range protected {
		if input != "" && input != "-" && overlaps(target, input) {
			return fmt.Errorf("cannot write %s: it would change the input %s; choose another name", path, input)
		}
	}
	if info, err := os.Stat(target); err == nil && info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("cannot write %s: it is read-only", path)
	}
	return nil
}

func overlaps(target, input string) bool {
	if resolved, err := resolve(input); err == nil {
		input = resolved
	}
	for _, suffix := range sqliteCompanions {
		if target == input+suffix {
			return true
		}
	}
	inputInfo, err := os.Stat(input)
	if err != nil {
		return target == input
	}
	for path := target; ; path = filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, inputInfo) {
			return true
		}
		if path == filepath.Dir(path) {
			return false
		}
	}
}

// resolve returns the absolute path, free of symbolic links, of a file that
// need not exist yet.
func resolve(path string) (string, error) {
	const maxLinks = 40
	if !filepath.IsAbs(path) {
		dir, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = joinUncleaned(dir, path)
	}
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir)
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		next, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if path = next; !filepath.IsAbs(next) {
			path = joinUncleaned(dir, next)
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// joinUncleaned keeps "..", whose meaning depends on the links before it.
func joinUncleaned(dir, path string) string {
	return dir + string(filepath.Separator) + path
}

func isStdout(path string) bool {
	return path == "" || path == "-" || path == "/dev/stdout"
}

// isStream reports whether path is a device, a pipe or an open descriptor,
// none of which can be replaced by renaming.
func isStream(path string) bool {
	if path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}
