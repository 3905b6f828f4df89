// Package encodertest gives tests a model: the installed one, or a server that counts words.
package encodertest

import (
	"encoding/json"
	"hash/crc32"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"secondpass/internal/encoder/install"
	"secondpass/internal/record"
	"secondpass/internal/testenv"
)

// MiniLM returns the folder of the installed model, once it has found the runtime too.
func MiniLM(t testing.TB) string {
	t.Helper()
	model, err := install.Model()
	if err == nil {
		_, err = install.Runtime()
	}
	if err != nil {
		testenv.Missing(t, "%v", err)
	}
	return filepath.Dir(model)
}

// Dimensions is the length of a Server's vectors.
const Dimensions = 64

// Embed is a Server's model: a hashed bag of words.
func Embed(text string) record.Vector {
	vector := make(record.Vector, Dimensions)
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		vector[crc32.ChecksumIEEE([]byte(word))%Dimensions]++
	}
	return vector
}

// Server answers as an embeddings server, and as a rerank server that prefers long texts. It lists its results backwards.
type Server struct {
	URL string

	mu     sync.Mutex
	texts  []string
	before func(texts int)
}

// NewServer starts one on loopback for the length of a test.
func NewServer(t testing.TB) *Server {
	s := &Server{before: func(int) {}}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

// Texts returns those that were sent since it was last called.
func (s *Server) Texts() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	texts := s.texts
	s.texts = nil
	return texts
}

// Before has a function hear, before each answer, how many texts had been sent earlier.
func (s *Server) Before(hear func(texts int)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.before = hear
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var request struct{ Input, Documents []string }
	if err := json.NewDecoder(r.Body).Decode(&request); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	s.mu.Lock()
	s.before(len(s.texts))
	s.texts = slices.Concat(s.texts, request.Input, request.Documents)
	s.mu.Unlock()
	answer := map[string][]map[string]any{}
	for i, text := range slices.Backward(request.Input) {
		answer["data"] = append(answer["data"], map[string]any{"index": i, "embedding": Embed(text)})
	}
	for i, text := range slices.Backward(request.Documents) {
		answer["results"] = append(answer["results"], map[string]any{"index": i, "relevance_score": len(text)})
	}
	_ = json.NewEncoder(w).Encode(answer) // the client may have left
}
