package remote

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const key = "sk-0123456789"

func serve(t *testing.T, handler http.HandlerFunc) *url.URL {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	address, _ := url.Parse(server.URL)
	return address
}

func TestFailuresNameTheirCauseAndNeverTheKey(t *testing.T) {
	t.Setenv("KEY", key)
	credentials := Bearer("KEY")
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("a redirect to another host was followed") })
	status := func(code int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			http.Error(w, "for "+r.Header.Get("Authorization"), code)
		}
	}
	for cause, c := range map[string]struct {
		handler  http.HandlerFunc
		attempts int64
	}{
		"refused the login (401); check KEY":        {status(http.StatusUnauthorized), 1},
		"400 Bad Request: for Bearer [hidden]":      {status(http.StatusBadRequest), 1},
		"Unavailable: for Bearer [hidden] (tried 5": {status(http.StatusServiceUnavailable), attempts},
		"not the JSON that was expected":            {status(http.StatusOK), 1},
		"redirects to " + elsewhere.String():        {http.RedirectHandler(elsewhere.String(), http.StatusTemporaryRedirect).ServeHTTP, 1},
		"broke off":                                 {func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9") }, attempts},
	} {
		t.Run(cause, func(t *testing.T) {
			client := New(elsewhere, credentials, 0)
			client.firstPause = time.Millisecond
			var calls atomic.Int64
			err := client.Post(t.Context(), serve(t, func(w http.ResponseWriter, r *http.Request) {
				calls.Add(1)
				c.handler(w, r)
			}), 1, new(int))
			if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), key) || calls.Load() != c.attempts {
				t.Errorf("after %d attempts: %v", calls.Load(), err)
			}
		})
	}
}

func TestABusyServerIsAskedAgain(t *testing.T) {
	var calls atomic.Int64
	address := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) == 1 {
			w.WriteHeader(http.StatusTooManyRequests)
		}
		fmt.Fprint(w, calls.Load())
	})
	var answer int
	if err := New(address, Credentials{}, 0).Post(t.Context(), address, 1, &answer); err != nil || answer != 2 {
		t.Errorf("got %d, and the error %v", answer, err)
	}
}

func TestASilentServerMeetsTheTimeLimit(t *testing.T) {
	released := make(chan struct{})
	defer close(released)
	address := serve(t, func(http.ResponseWriter, *http.Request) { <-released })
	err := New(address, Credentials{}, 20*time.Millisecond).Post(t.Context(), address, 1, new(int))
	if err == nil || !strings.Contains(err.Error(), "time limit of 20ms") {
		t.Errorf("got the error %v", err)
	}
}

func TestAnAddressShowsNoSecret(t *testing.T) {
	for _, text := range []string{"http://me:" + key + "@host/", "http://me:" + key + "@ho st/", "ftp://host/" + key} {
		if _, err := ParseURL(text, Bearer("KEY")); err == nil || strings.Contains(err.Error(), key) {
			t.Errorf("%s gives the error %v", text, err)
		}
	}
	if address, err := ParseURL("https://host/v1?key="+key, Credentials{}); err != nil || Show(address) != "https://host/v1" {
		t.Errorf("%v is shown as %s, with the error %v", address, Show(address), err)
	}
}

func TestAKeyIsHiddenHoweverTheServerQuotesIt(t *testing.T) {
	t.Setenv("KEY", "ab/cd+SECRET")
	address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		given := r.Header.Get("Authorization")
		http.Error(w, strings.ReplaceAll(given, "/", `\/`)+url.QueryEscape(given)+r.URL.String(), http.StatusBadRequest)
	})
	address.RawQuery = "key=another%2FSECRET"
	if err := New(address, Bearer("KEY"), 0).Post(t.Context(), address, 1, new(int)); err == nil || strings.Count(err.Error(), "[hidden]") != 3 {
		t.Errorf("got the error %v", err)
	}
	t.Setenv("KEY", "two\nlines")
	if _, err := ParseURL(address.String(), Bearer("KEY")); err == nil || !strings.Contains(err.Error(), "KEY holds a line break") {
		t.Errorf("got the error %v", err)
	}
}
