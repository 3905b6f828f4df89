package integration

import (
	"bytes"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"secondpass/internal/testenv"
)

// gate stands before a real server. It passes a request on by calling next.
type gate func(w http.ResponseWriter, r *http.Request, next http.Handler)

// behind returns the index as it is reached through a gate, which is not yet started.
func (i index) behind(g gate) (*httptest.Server, func() index) {
	target, err := url.Parse(i.url)
	check(i, err)
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: target.Scheme, Host: target.Host})
	proxy.ErrorLog = log.New(io.Discard, "", 0)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { g(w, r, proxy) }))
	server.Config.ErrorLog = proxy.ErrorLog
	i.Cleanup(server.Close)
	return server, func() index { return index{i.TB, i.engine, server.URL + target.Path} }
}

func (i index) through(g gate) index {
	server, reached := i.behind(g)
	server.Start()
	return reached()
}

// fails checks that an import names a cause, stores nothing, and shows no secret.
func (i index) fails(cause string, variables []string, flags ...string) {
	i.Helper()
	db := filepath.Join(i.TempDir(), "job.db")
	if !slices.Contains(flags, "--field") {
		flags = append(flags, "--field", "english")
	}
	said, err := i.attempt(db, variables, append(flags, "--topics", testenv.WriteFile(i, "topics.tsv", "1\tships"))...)
	if err == nil || !strings.Contains(said, cause) || strings.Contains(said, "s3cret") {
		i.Errorf("%v, and not %q in: %s", err, cause, said)
	}
	expect(i, db, "select count(*) from (select 1 from runs union select 1 from topics union select 1 from documents union select 1 from terms)", "0")
}

var (
	readingRoutes = regexp.MustCompile(`/(select|terms|analysis/field|schema|_search|_m?termvectors|_mapping/field/\*)$`)
	termRoutes    = regexp.MustCompile(`/(terms|_termvectors)$`)
)

func TestAServerIsOnlyReadAndItsLoginStaysSecret(t *testing.T) {
	eachLayout(t, harbour, func(t *testing.T, i index) {
		var calls atomic.Int64
		server, reached := i.behind(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			user, password, _ := r.BasicAuth()
			token := r.Header.Get("Authorization")
			r.Header.Del("Authorization")
			switch {
			case !readingRoutes.MatchString(r.URL.Path):
				t.Errorf("the import asked for %s %s", r.Method, r.URL)
			case user+":"+password != "me:s3cret" && token != "Bearer s3cret" && token != "ApiKey s3cret":
				http.Error(w, "not "+token, http.StatusUnauthorized)
			case calls.Add(1) == 2:
				w.WriteHeader(http.StatusTooManyRequests)
			case calls.Load() == 9:
				w.WriteHeader(http.StatusServiceUnavailable)
			default:
				next.ServeHTTP(w, r)
			}
		})
		server.StartTLS()
		ca := testenv.WriteFile(t, "ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})))
		secure := reached()
		secure.fails("not trusted", nil)
		secure.fails("refused the login (401); set SECONDPASS_ENGINE_USER", nil, "--ca-file", ca)
		secure.fails("refused the login (401); check SECONDPASS_ENGINE_TOKEN", []string{"SECONDPASS_ENGINE_TOKEN=s3cret2"}, "--ca-file", ca)
		db, topics := filepath.Join(t.TempDir(), "job.db"), testenv.WriteFile(t, "topics.tsv", "1\tships")
		for _, login := range [][]string{{"SECONDPASS_ENGINE_USER=me", "SECONDPASS_ENGINE_PASSWORD=s3cret"}, {"SECONDPASS_ENGINE_TOKEN=s3cret"}, {"SECONDPASS_ENGINE_TOKEN=ApiKey s3cret"}} {
			said, err := secure.attempt(db, login, "--field", "english", "--topics", topics, "--ca-file", ca)
			if err != nil || strings.Contains(said+content(t, db), "s3cret") {
				t.Errorf("with %s: %v: %s", login, err, said)
			}
		}
		expect(t, db, "select count(*) from runs", "2")
	})
}

func TestSolrsOwnLoginIsMet(t *testing.T) {
	t.Parallel()
	i := layouts["solr"](t, harbour)
	i.fails("refused the login (401)", []string{"SECONDPASS_ENGINE_USER=reader", "SECONDPASS_ENGINE_PASSWORD=s3cret"})
	said, err := i.attempt(filepath.Join(t.TempDir(), "job.db"), []string{"SECONDPASS_ENGINE_USER=reader", "SECONDPASS_ENGINE_PASSWORD=reader-password"},
		"--field", "english", "--topics", testenv.WriteFile(t, "topics.tsv", "1\tships"))
	if err != nil {
		t.Errorf("%v: %s", err, said)
	}
}

func TestAServersFaultIsNamedAndNothingIsStored(t *testing.T) {
	eachLayout(t, harbour, func(t *testing.T, i index) {
		i.fails("one of: ", nil, "--field", "absent")
		i.fails(`no field "when"; give --date-field`, nil, "--date-field", "when")
		i.fails("no topic matches", nil, "--filter", "group:none")
		i.fails("topic 1: it answered 400", nil, "--template", testenv.WriteFile(t, "wrong.json", `{"query": {"wrong": {"query": "{{query}}"}}}`))
		index{t, i.engine, i.url + "x"}.fails("404", nil)

		elsewhere := i.through(func(http.ResponseWriter, *http.Request, http.Handler) {
			t.Error("a redirect to another host was followed")
		})
		i.through(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Redirect(w, r, elsewhere.url, http.StatusTemporaryRedirect)
		}).fails("redirects to", nil)

		i.through(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		}).fails("no answer within the time limit of 100ms", nil, "--timeout", "100ms")

		// This one stops once the hits have been read.
		var server *httptest.Server
		var searched atomic.Bool
		server, reached := i.behind(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if searched.Load() {
				_ = server.Listener.Close() // it may be closed already
				panic(http.ErrAbortHandler)
			}
			body, _ := io.ReadAll(r.Body)
			searched.Store(bytes.Contains(body, []byte("ships")))
			r.Body = io.NopCloser(bytes.NewReader(body))
			next.ServeHTTP(w, r)
		})
		server.Start()
		reached().fails("connection refused (tried 5 times)", nil)
	})
}

func TestPartialResultsAreNotTaken(t *testing.T) {
	many := make([]fields, 30)
	for n := range many {
		many[n] = fields{"id": n, "english": "ships"}
	}
	eachLayout(t, many, func(t *testing.T, i index) {
		cutShort := i.either(`{"query": "english:{{query}}", "params": {"maxHitsAllowed": 2}}`, `{"query": {"match": {"english": "{{query}}"}}, "terminate_after": 1}`)
		i.fails("its results are partial", nil, "--template", testenv.WriteFile(t, "short.json", cutShort), "--hits", "2")
	})
}

func TestCountsThatAServerWithholdsAreCalledEstimates(t *testing.T) {
	eachLayout(t, harbour, func(t *testing.T, i index) {
		db, said := i.through(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if termRoutes.MatchString(r.URL.Path) {
				w.WriteHeader(http.StatusForbidden)
				return
			}
			next.ServeHTTP(w, r)
		}).imported("english", "1\tships")
		if !strings.Contains(said, "df, cf and the totals are all estimates") {
			t.Errorf("it said: %s", said)
		}
		expect(t, db, "select distinct source from terms", "documents")
	})
}
