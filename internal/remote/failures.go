package remote

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/tidwall/gjson"

	"secondpass/internal/input"
)

// ErrTooLarge is the cause of a failure to take an answer for its size.
var ErrTooLarge = fmt.Errorf("its answer is larger than %d MiB", largestAnswer>>20)

// passing is a failure that may be gone at the next attempt.
type passing struct {
	error
	pause time.Duration // that the server asked for
}

// refusal is the server's word that it will not do this, though it may do other things.
type refusal struct{ error }

// IsRefusal reports whether the server took the login, and found the request wrong or forbidden.
func IsRefusal(err error) bool {
	_, is := errors.AsType[refusal](err)
	return is
}

// hidden has the message of its cause without the credentials.
type hidden struct {
	message string
	cause   error
}

func (h hidden) Error() string { return h.message }
func (h hidden) Unwrap() error { return h.cause }

// describe words a failure to get an answer. A slow server is not asked again, which would only add to its load.
func (c *Client) describe(ctx context.Context, err error) error {
	if withAddress, ok := errors.AsType[*url.Error](err); ok {
		err = withAddress.Err
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("it gave no answer within the time limit of %v", c.timeout)
	case untrusted:
		return fmt.Errorf("its certificate is not trusted (%w); name its CA with %s", err, c.CAOption)
	case errors.Is(err, errRedirect), errors.Is(err, http.ErrSchemeMismatch):
		return err
	}
	return passing{error: fmt.Errorf("the connection failed: %w", err)}
}

func (c *Client) checkStatus(response *http.Response, content []byte) error {
	if response.StatusCode == http.StatusOK {
		return nil
	}
	err := fmt.Errorf("it answered %d %s: %s", response.StatusCode, http.StatusText(response.StatusCode), c.excerpt(content))
	// Servers quote a part of the key that they refuse, so the answer is not shown.
	login := fmt.Errorf("it refused the login (%d); %s", response.StatusCode, c.credentials.advice())
	switch response.StatusCode {
	case http.StatusUnauthorized:
		return login
	case http.StatusForbidden:
		return refusal{login}
	case http.StatusBadRequest, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusGone:
		return refusal{err}
	case http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
		return passing{err, time.Duration(seconds) * time.Second}
	}
	return err
}

// excerpt prefers the message in an answer. It hides the credentials before it cuts, so that no part of them is left.
func (c *Client) excerpt(content []byte) string {
	text := string(content)
	var messages []string
	for _, path := range []string{"error.msg", "error.root_cause.0.reason", "error.reason", "error.message"} {
		messages = append(messages, gjson.Get(text, path).Str)
	}
	text = cmp.Or(cmp.Or(messages...), input.ElementText(text, "title"), text)
	return fmt.Sprintf("%.300s", cmp.Or(input.OneLine(c.credentials.hide(text)), "(nothing)"))
}
