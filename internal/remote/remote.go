// Package remote exchanges JSON with a server that the user has named. It bounds the
// time, the retries and the answer's size, and keeps the credentials out of every message.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

const (
	defaultTimeout = time.Minute
	attempts       = 5
	longestPause   = 20 * time.Second
	largestAnswer  = 64 << 20
)

// Client is safe for concurrent use.
type Client struct {
	// CAOption is what a message tells the user to set for a private CA.
	CAOption string

	credentials Credentials
	timeout     time.Duration
	firstPause  time.Duration
	http        *http.Client
}

// New makes a client for the server at an address. Each attempt has a time limit, by default a minute.
func New(address *url.URL, credentials Credentials, timeout time.Duration) *Client {
	return &Client{"SSL_CERT_FILE", credentials.alsoHiding(address), cmp.Or(timeout, defaultTimeout), 250 * time.Millisecond, &http.Client{CheckRedirect: stayOnHost}}
}

// Trust adds the certificates of a PEM file to the system's. Call it before any request.
func (c *Client) Trust(path string) error {
	certificates, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	if !pool.AppendCertsFromPEM(certificates) {
		return fmt.Errorf("%s holds no PEM certificate", path)
	}
	c.http.Transport = &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: time.Minute, TLSClientConfig: &tls.Config{RootCAs: pool, MinVersion: tls.VersionTLS12}}
	return nil
}

// Request is one call. It may be sent several times.
type Request struct {
	Method      string
	Address     *url.URL
	ContentType string
	Body        []byte
	// Lack, unless it is nil, says what an answer of 200 has left out. Such a request is sent again.
	Lack func(answer gjson.Result) string
}

// Call returns the JSON of the answer.
func (c *Client) Call(ctx context.Context, request Request) (gjson.Result, error) {
	answer, err := c.persist(ctx, request)
	if err != nil && ctx.Err() == nil {
		return gjson.Result{}, hidden{c.credentials.hide(err.Error()), err}
	}
	return answer, ctx.Err()
}

// Post sends request as JSON, and decodes the answer into answer.
func (c *Client) Post(ctx context.Context, address *url.URL, request, answer any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	content, err := c.Call(ctx, Request{Method: http.MethodPost, Address: address, ContentType: "application/json", Body: body})
	if err != nil {
		return err
	}
	if err := json.Unmarshal([]byte(content.Raw), answer); err != nil {
		return fmt.Errorf("its answer is not the JSON that was expected (%s): %s", strings.TrimPrefix(err.Error(), "json: "), c.excerpt([]byte(content.Raw)))
	}
	return nil
}

func (c *Client) persist(ctx context.Context, request Request) (gjson.Result, error) {
	for attempt := 1; ; attempt++ {
		answer, err := c.try(ctx, request)
		failure, mayPass := errors.AsType[passing](err)
		if !mayPass {
			return answer, err
		}
		if attempt == attempts {
			return answer, fmt.Errorf("%w (tried %d times)", err, attempts)
		}
		select {
		case <-time.After(min(max(failure.pause, c.firstPause<<(attempt-1)), longestPause)):
		case <-ctx.Done():
			return answer, ctx.Err()
		}
	}
}

func (c *Client) try(ctx context.Context, request Request) (gjson.Result, error) {
	content, err := c.fetch(ctx, request)
	if err != nil {
		return gjson.Result{}, err
	}
	if !gjson.ValidBytes(content) {
		return gjson.Result{}, c.notJSON(content)
	}
	answer := gjson.ParseBytes(content)
	if request.Lack == nil {
		return answer, nil
	}
	if lack := request.Lack(answer); lack != "" {
		return answer, passing{error: fmt.Errorf("its results are partial: %.300s", lack)}
	}
	return answer, nil
}

// notANumber finds how Python writes one among JSON's numbers.
var notANumber = regexp.MustCompile(`[\[,:]\s*(NaN|-?Infinity)\s*[\],}]`)

func (c *Client) notJSON(content []byte) error {
	if notANumber.Match(content) {
		return errors.New("its answer holds a NaN or an infinity")
	}
	return errors.New("its answer is not the JSON that was expected: " + c.excerpt(content))
}

func (c *Client) fetch(ctx context.Context, r Request) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, r.Method, r.Address.String(), bytes.NewReader(r.Body))
	if err != nil {
		return nil, c.describe(ctx, err)
	}
	if r.ContentType != "" {
		request.Header.Set("Content-Type", r.ContentType)
	}
	request.Header.Set("Accept", "application/json")
	c.credentials.sign(request)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.describe(ctx, err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(io.LimitReader(response.Body, largestAnswer+1))
	switch {
	case err != nil:
		return nil, c.describe(ctx, fmt.Errorf("its answer broke off: %w", err))
	case len(content) > largestAnswer:
		return nil, ErrTooLarge
	}
	return content, c.checkStatus(response, content)
}
