package importers

import (
	"os"
	"syscall"
	"testing"
)

// BenchmarkDocumentsFile reads the file that experiments/large-files.sh writes.
func BenchmarkDocumentsFile(b *testing.B) {
	path := os.Getenv("SECONDPASS_DOCUMENTS")
	if path == "" {
		b.Skip("SECONDPASS_DOCUMENTS names no file")
	}
	count := 0
	for b.Loop() {
		for _, err := range Documents(b.Context(), path, Options{}) {
			if err != nil {
				b.Fatal(err)
			}
			count++
		}
	}
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	b.ReportMetric(float64(count)/float64(b.N), "documents")
	b.ReportMetric(float64(usage.Maxrss)/1024, "peak-MiB")
}
