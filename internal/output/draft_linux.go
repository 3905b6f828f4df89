package output

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

func init() { openUnnamed = openTmpfile }

func openTmpfile(dir string) (*os.File, func(string) error, error) {
	file, err := os.OpenFile(dir, os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil, nil, err
	}
	// Linking goes through /proc, which a container may lack.
	handle := fmt.Sprintf("/proc/self/fd/%d", file.Fd())
	if _, err := os.Stat(handle); err != nil {
		file.Close()
		return nil, nil, err
	}
	link := func(name string) error {
		return unix.Linkat(unix.AT_FDCWD, handle, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
	}
	return file, link, nil
}
