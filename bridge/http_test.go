package bridge

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// httpServer is a Service on a free loopback port.
type httpServer struct {
	url    string
	client *http.Client
	stop   func()
	ended  <-chan error
}

func newHTTPServer(t *testing.T, s *Service, token string) httpServer {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	address, ended := make(chan net.Addr), make(chan error, 1)
	go func() {
		defer close(ended)
		ended <- s.ListenAndServe(ctx, "127.0.0.1:0", token, func(a net.Addr) { address <- a })
	}()
	select {
	case err := <-ended:
		stop()
		t.Fatal(err)
		return httpServer{}
	case a := <-address:
		client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 100}}
		t.Cleanup(func() {
			client.CloseIdleConnections()
			if err := <-ended; err != nil {
				t.Error(err)
			}
		})
		return httpServer{"http://" + a.String(), client, stop, ended}
	}
}

// do sends to the server whatever Host is claimed in headers, which are names and values in turn.
func (h httpServer) do(method, path, body string, headers ...string) (reply, error) {
	request, err := http.NewRequest(method, h.url+path, strings.NewReader(body))
	if err != nil {
		return reply{}, err
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := h.client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return reply{response.StatusCode, content}, err
}

func (h httpServer) post(t *testing.T, body string, headers ...string) served {
	t.Helper()
	r, err := h.do("POST", "/v1/rerank", body, headers...)
	if err != nil {
		t.Fatal(err)
	}
	return servedAs(t, r)
}

func TestHTTPRoutes(t *testing.T) {
	h := newHTTPServer(t, serviceOf(t, Job{}, servedByLength, Limits{}), "needed only to rerank")
	for route, status := range map[string]int{"GET /healthz": 200, "GET /openapi.json": 200, "GET /v1/rerank": 405, "POST /v3/rerank": 404} {
		method, path, _ := strings.Cut(route, " ")
		r, err := h.do(method, path, "")
		if err != nil || r.status != status || path == "/openapi.json" && !bytes.Equal(r.body, openAPI) {
			t.Errorf("%s gives %d %.100s, %v", route, r.status, r.body, err)
		}
		if path == "/healthz" {
			openAPICheck(t, r.body, "paths./healthz.get.responses.200.content.application/json.schema")
		}
	}
}

func TestHTTPAdmission(t *testing.T) {
	s := serviceOf(t, Job{}, servedByLength, Limits{})
	servers := map[string]httpServer{"": newHTTPServer(t, s, ""), "sesame": newHTTPServer(t, s, "sesame")}
	for _, c := range []struct {
		token, host, authorization string
		status                     int
	}{
		{"", "", "", 200},
		{"", "LocalHost", "", 200},
		{"", "[::1]:80", "", 200},
		{"", "rebound.invalid", "", 403},
		{"", "localhost.invalid:80", "Bearer ", 403},
		{"sesame", "", "", 401},
		{"sesame", "", "Bearer sesam", 401},
		{"sesame", "", "Basic sesame", 401},
		{"sesame", "", "Bearer sesame", 200},
		{"sesame", "search.invalid", "bearer sesame", 200},
	} {
		a := servers[c.token].post(t, servedRequest, "Host", c.host, "Authorization", c.authorization)
		if a.Status != c.status || (a.order() == servedLongestFirst) != (c.status == 200) {
			t.Errorf("%+v gives %+v", c, a)
		}
	}
}

func TestHTTPLimitsTheBody(t *testing.T) {
	h := newHTTPServer(t, serviceOf(t, Job{}, servedByLength, Limits{BodyBytes: int64(len(servedRequest))}), "")
	if over, at := h.post(t, servedRequest+" "), h.post(t, servedRequest); over.Status != 413 || at.Status != 200 {
		t.Errorf("over the limit %+v, at it %+v", over, at)
	}
}

func TestHTTPLimitsOpenRequests(t *testing.T) {
	s := serviceOf(t, Job{}, servedByLength, Limits{Time: time.Millisecond})
	full := make(chan struct{})
	r := s.post(httptest.NewRecorder(), httptest.NewRequest("POST", "http://localhost/v1/rerank", nil), "", full, s.answer)
	if a := servedAs(t, r); a.Status != 503 || !strings.Contains(a.Error, "too many") {
		t.Errorf("got %+v", a)
	}
}

// The check is called alone, so that no fault in it could open a port to other machines.
func TestHTTPWantsATokenBeyondLoopback(t *testing.T) {
	for address, cause := range map[string]string{":80": "needs a token", "0.0.0.0:80": "needs a token", "[::]:80": "needs a token",
		"search.invalid:80": "needs a token", "8080": "HOST:PORT"} {
		if err, ok := errors.AsType[*UsageError](checkAddress(address, "")); !ok || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: error %v, want %q", address, err, cause)
		}
	}
	if err := errors.Join(checkAddress("localhost:80", ""), checkAddress("[::1]:80", ""), checkAddress(":80", "sesame")); err != nil {
		t.Error(err)
	}
}

func TestHTTPFinishesOpenRequests(t *testing.T) {
	gate, ranker := newServiceGate(t)
	h := newHTTPServer(t, serviceOf(t, Job{}, ranker, Limits{Time: time.Minute}), "")
	var stopping sync.WaitGroup
	defer stopping.Wait()
	stopping.Go(func() {
		defer close(gate.release)
		<-gate.entered
		h.stop()
		for err := error(nil); err == nil; time.Sleep(time.Millisecond) {
			_, err = h.do("GET", "/healthz", "")
		}
		if len(h.ended) > 0 {
			t.Error("the server ended with a request open")
		}
	})
	if a := h.post(t, servedRequest); a.order() != servedLongestFirst {
		t.Errorf("got %+v", a)
	}
	if err := <-h.ended; err != nil {
		t.Error(err)
	}
}

// httpLoad has 16 clients send n requests in all. Each has a topic and an id that
// none had before, and must get the answer that a quiet server gave.
func httpLoad(h httpServer, n int, label string, model reply) error {
	const clients = 16
	var group errgroup.Group
	for client := range clients {
		group.Go(func() error {
			for i := range n / clients {
				name := fmt.Sprint(label, client, "-", i)
				r, err := h.do("POST", "/v1/rerank", strings.ReplaceAll(httpLoadRequest, "NAME", name))
				if err != nil || string(r.body) != strings.ReplaceAll(string(model.body), "NAME", name) {
					return errors.Join(err, fmt.Errorf("request %s: %d %s", name, r.status, r.body))
				}
			}
			return nil
		})
	}
	return group.Wait()
}

const httpLoadRequest = `{"topic": "NAME", "query": "harbour bridge", "candidates": [{"id": "007", "score": 3}, {"id": "7", "score": 2},
	{"id": "NAME", "score": 1, "text": "ferries cross the harbour", "date": "2026-03-04"}]}`

// httpAtRest returns the live heap and the number of goroutines once the connections have closed.
func httpAtRest(h httpServer, goroutines int) (heap int64, left int) {
	h.client.CloseIdleConnections()
	for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > goroutines && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	runtime.GC()
	runtime.GC() // the first only retires what is pooled
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc), runtime.NumGoroutine()
}

func TestHTTPTenThousandRequestsLeaveNothingBehind(t *testing.T) {
	h := newHTTPServer(t, serviceOf(t, Job{}, Ranker{}, Limits{Time: time.Minute}), "")
	idle := runtime.NumGoroutine()
	model, err := h.do("POST", "/v1/rerank", httpLoadRequest)
	if err != nil || model.status != 200 {
		t.Fatalf("%s, %v", model.body, err)
	}
	if err := httpLoad(h, 480, "warm", model); err != nil {
		t.Fatal(err)
	}
	before, _ := httpAtRest(h, idle)
	if err := httpLoad(h, 10_000, "load", model); err != nil {
		t.Fatal(err)
	}
	after, goroutines := httpAtRest(h, idle)
	t.Logf("the heap went from %d to %d bytes", before, after)
	const slack = 128 << 10 // 13 bytes a request
	if after-before > slack || goroutines > idle {
		t.Errorf("the heap grew by %d bytes, and the goroutines from %d to %d", after-before, idle, goroutines)
	}
}
