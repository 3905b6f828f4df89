package output

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// A draft is the next content of a file, out of sight until it is published.
type draft struct {
	file   *os.File
	target string
	temp   string                  // the draft's name; empty while it has none
	link   func(name string) error // names an unnamed draft
}

// openUnnamed creates a file in dir that vanishes with the process unless it is
// linked. It is nil on systems that have no such files.
var openUnnamed func(dir string) (file *os.File, link func(name string) error, err error)

func newDraft(target string) (*draft, error) {
	if openUnnamed != nil {
		// Not every file system supports it.
		if file, link, err := openUnnamed(filepath.Dir(target)); err == nil {
			return &draft{file: file, target: target, link: link}, nil
		}
	}
	temp := tempName(target)
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &draft{file: file, target: target, temp: temp}, nil
}

func tempName(target string) string {
	return filepath.Join(filepath.Dir(target), ".secondpass-"+rand.Text())
}

// publish puts the draft in its target's place, with the target's permissions.
func (d *draft) publish() error {
	if old, err := os.Stat(d.target); err == nil {
		if err := d.file.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	if d.link != nil {
		if d.link(d.target) == nil {
			return nil
		}
		// A link cannot replace a file, so the draft needs a name for an instant.
		d.temp = tempName(d.target)
		if err := d.link(d.temp); err != nil {
			return err
		}
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	return os.Rename(d.temp, d.target)
}

// discard releases the draft and removes it if it was not published.
func (d *draft) discard() {
	d.file.Close()
	if d.temp != "" {
		os.Remove(d.temp)
	}
}
