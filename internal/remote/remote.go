// Package remote exchanges JSON with a server that the user has named. It bounds the
// time, the retries and the answer's size, and keeps the credentials out of every message.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	defaultTimeout = time.Minute
	attempts       = 5
	longestPause   = 20 * time.Second
	largestAnswer  = 64 << 20
)

// Client is safe for concurrent use.
type Client struct {
	credentials Credentials
	timeout     time.Duration
	firstPause  time.Duration
	http        *http.Client
}

// New makes a client that gives each attempt a time limit, by default a minute.
func New(credentials Credentials, timeout time.Duration) *Client {
	return &Client{credentials, cmp.Or(timeout, defaultTimeout), 250 * time.Millisecond, &http.Client{CheckRedirect: stayOnHost}}
}

// IsURL tells an address from a path.
func IsURL(text string) bool { return strings.Contains(text, "://") }

// ParseURL refuses an address that holds a password, since other users can see a command line.
func ParseURL(text string, credentials Credentials) (*url.URL, error) {
	address, err := url.Parse(text)
	switch {
	case err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https":
		return nil, errors.New("the address is not a valid http:// or https:// URL")
	case address.User != nil:
		return nil, fmt.Errorf("the address must not hold a login; put that in %s", credentials.source)
	}
	return address, credentials.check()
}

// Show leaves out an address's query, which may hold a key.
func Show(address *url.URL) string {
	return (&url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}).String()
}

var errRedirect = errors.New("the redirect is not followed")

func stayOnHost(next *http.Request, earlier []*http.Request) error {
	const mostRedirects = 5
	first := earlier[0]
	if next.URL.Host != first.URL.Host || next.URL.Scheme != first.URL.Scheme || next.Method != first.Method || len(earlier) > mostRedirects {
		return fmt.Errorf("it redirects to %s, and %w; give that address if you trust it", Show(next.URL), errRedirect)
	}
	return nil
}

// passing is a failure that may be gone at the next attempt.
type passing struct {
	error
	pause time.Duration // that the server asked for
}

// Post sends request as JSON, and decodes the answer into answer.
func (c *Client) Post(ctx context.Context, address *url.URL, request, answer any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	exchange := *c
	exchange.credentials = c.credentials.alsoHiding(address)
	return exchange.post(ctx, address, body, answer)
}

func (c *Client) post(ctx context.Context, address *url.URL, body []byte, answer any) error {
	content, err := c.persist(ctx, address, body)
	if err == nil {
		err = c.decode(content, answer)
	}
	if err != nil && ctx.Err() == nil {
		return errors.New(c.credentials.hide(err.Error()))
	}
	return ctx.Err()
}

func (c *Client) decode(content []byte, answer any) error {
	err := json.Unmarshal(content, answer)
	if err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		rest := content[max(syntax.Offset-2, 0):]
		if bytes.Contains(rest[:min(len(rest), len(" -Infinity"))], []byte("Inf")) || bytes.Contains(rest[:min(len(rest), len(" NaN"))], []byte("NaN")) {
			return errors.New("its answer holds a NaN or an infinity")
		}
	}
	return fmt.Errorf("its answer is not the JSON that was expected (%s): %s", strings.TrimPrefix(err.Error(), "json: "), c.excerpt(content))
}

func (c *Client) persist(ctx context.Context, address *url.URL, body []byte) ([]byte, error) {
	for attempt := 1; ; attempt++ {
		content, err := c.try(ctx, address, body)
		failure, mayPass := errors.AsType[passing](err)
		if !mayPass {
			return content, err
		}
		if attempt == attempts {
			return nil, fmt.Errorf("%w (tried %d times)", err, attempts)
		}
		select {
		case <-time.After(min(max(failure.pause, c.firstPause<<(attempt-1)), longestPause)):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (c *Client) try(ctx context.Context, address *url.URL, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address.String(), bytes.NewReader(body))
	if err != nil {
		return nil, c.describe(ctx, err)
	}
	request.Header.Set("Content-Type", "application/json")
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
		return nil, fmt.Errorf("its answer is larger than %d MiB", largestAnswer>>20)
	}
	return content, c.checkStatus(response, content)
}

// describe words a failure to get an answer. A slow server is not asked again, which would only add to its load.
func (c *Client) describe(ctx context.Context, err error) error {
	if withAddress, ok := errors.AsType[*url.Error](err); ok {
		err = withAddress.Err
	}
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("it gave no answer within the time limit of %v", c.timeout)
	case errors.Is(err, errRedirect):
		return err
	}
	return passing{error: fmt.Errorf("the connection failed: %w", err)}
}

func (c *Client) checkStatus(response *http.Response, content []byte) error {
	if response.StatusCode == http.StatusOK {
		return nil
	}
	err := fmt.Errorf("it answered %d %s: %s", response.StatusCode, http.StatusText(response.StatusCode), c.excerpt(content))
	switch response.StatusCode {
	case http.StatusUnauthorized, http.StatusForbidden:
		// Servers quote a part of the key that they refuse, so the answer is not shown.
		return fmt.Errorf("it refused the login (%d); %s", response.StatusCode, c.credentials.advice())
	case http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
		return passing{err, time.Duration(seconds) * time.Second}
	}
	return err
}

// excerpt hides the credentials before it cuts, so that no part of them is left.
func (c *Client) excerpt(content []byte) string {
	return fmt.Sprintf("%.300s", cmp.Or(strings.Join(strings.Fields(c.credentials.hide(string(content))), " "), "(nothing)"))
}
