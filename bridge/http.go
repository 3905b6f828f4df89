package bridge

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"
)

//go:embed openapi.json
var openAPI []byte

// Handler serves POST /v1/rerank and /v2/rerank, and GET /metrics, /healthz and /openapi.json.
// With a token, the first three need the header "Authorization: Bearer TOKEN". Without one they
// answer only requests addressed to a loopback name, so that a web page cannot
// reach it through a name of its own.
func (s *Service) Handler(token string) http.Handler {
	// Bodies are held only this many at a time, which bounds their memory.
	open := make(chan struct{}, 64)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) { s.health(r, token).ServeHTTP(w, r) })
	mux.Handle("GET /openapi.json", reply{http.StatusOK, openAPI})
	mux.HandleFunc("GET /metrics", func(w http.ResponseWriter, r *http.Request) {
		page := s.metrics.page
		if refusal, isAdmitted := admit(w, r, token); !isAdmitted {
			page = refusal
		}
		page.ServeHTTP(w, r)
	})
	mux.Handle("POST /v1/rerank", s.metrics.watch("/v1/rerank", func(w http.ResponseWriter, r *http.Request) {
		s.post(w, r, token, open, s.answer).ServeHTTP(w, r)
	}))
	mux.Handle("POST /v2/rerank", s.metrics.watch("/v2/rerank", func(w http.ResponseWriter, r *http.Request) {
		inCohereTerms(s.post(w, r, token, open, s.answerCohere)).ServeHTTP(w, r)
	}))
	return mux
}

// health needs no token, but tells the cause only to those who may rerank.
func (s *Service) health(r *http.Request, token string) reply {
	err := s.Health(r.Context())
	switch {
	case err == nil:
		return reply{http.StatusOK, []byte(`{"status":"ok"}` + "\n")}
	case token == "" && isLoopback(r.Host) || token != "" && bears(r, token):
		return refuse(http.StatusServiceUnavailable, "", err.Error())
	}
	return refuse(http.StatusServiceUnavailable, "", "requests would fail")
}

func admit(w http.ResponseWriter, r *http.Request, token string) (refusal reply, isAdmitted bool) {
	if token == "" && !isLoopback(r.Host) {
		return refuse(http.StatusForbidden, "", "without a token, the Host must be localhost or a loopback address"), false
	}
	if token != "" && !bears(r, token) {
		w.Header().Set("WWW-Authenticate", "Bearer")
		return refuse(http.StatusUnauthorized, "", "send the header Authorization: Bearer TOKEN"), false
	}
	return reply{}, true
}

func (s *Service) post(w http.ResponseWriter, r *http.Request, token string, open chan struct{}, answer func(context.Context, []byte) reply) reply {
	if refusal, isAdmitted := admit(w, r, token); !isAdmitted {
		return refusal
	}
	select {
	case open <- struct{}{}:
		defer func() { <-open }()
	case <-time.After(s.limits.Time):
		return refuse(http.StatusServiceUnavailable, "", "too many requests are open")
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, s.limits.BodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return s.tooLarge()
	} else if err != nil {
		return refuse(http.StatusBadRequest, "", "the request could not be read: "+err.Error())
	}
	return answer(r.Context(), body)
}

func bears(r *http.Request, token string) bool {
	scheme, credential, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	// Hashes have one length, so the comparison does not reveal the token's.
	given, want := sha256.Sum256([]byte(credential)), sha256.Sum256([]byte(token))
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

func (r reply) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body) // if the client has gone, there is nobody to tell
}

// isLoopback takes a host with or without a port. It resolves no names.
func isLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
	}
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

func checkAddress(address, token string) error {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return &UsageError{Message: fmt.Sprintf("cannot listen on %q: give HOST:PORT, such as 127.0.0.1:8080", address)}
	}
	if token == "" && !isLoopback(address) {
		return &UsageError{Message: fmt.Sprintf("other machines can reach %s, so it needs a token: set SECONDPASS_TOKEN or give --token-file", address)}
	}
	return nil
}

// ListenAndServe serves Handler on address until ctx is cancelled, and then lets
// the open requests finish. An address that is not loopback needs a token. ready
// gets the address once it is listening.
func (s *Service) ListenAndServe(ctx context.Context, address, token string, ready func(net.Addr)) error {
	if err := checkAddress(address, token); err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	// A slow client may take this long to send its request, and again to take the answer.
	const transfer = 20 * time.Second
	whole := 2*transfer + 2*s.limits.Time
	server := &http.Server{Handler: s.Handler(token), MaxHeaderBytes: 64 << 10,
		ReadHeaderTimeout: 5 * time.Second, ReadTimeout: transfer, WriteTimeout: whole, IdleTimeout: 2 * time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	ready(listener.Addr())
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), whole)
	defer cancel()
	return server.Shutdown(grace)
}
