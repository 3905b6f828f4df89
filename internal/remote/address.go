package remote

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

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
