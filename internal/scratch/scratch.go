// Package scratch makes temporary files that not even a killed process leaves behind.
package scratch

import (
	"fmt"
	"os"
)

// File returns an empty file that has no name, and the function that disposes of it.
func File() (file *os.File, dispose func(), err error) {
	file, err = os.CreateTemp("", "secondpass-*")
	if err != nil {
		return nil, nil, fmt.Errorf("%w; set TMPDIR to a writable folder", err)
	}
	stillNamed := os.Remove(file.Name()) != nil // Windows keeps open files
	return file, func() {
		_ = file.Close()
		if stillNamed {
			_ = os.Remove(file.Name())
		}
	}, nil
}
