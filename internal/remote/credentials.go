package remote

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"unicode"
)

// Credentials come from the environment.
type Credentials struct {
	source        string // names the variables
	authorization string
	secrets       []string
}

// Bearer takes a token from a variable, if that is set.
func Bearer(variable string) Credentials {
	c := Credentials{source: variable}
	if token := strings.TrimSpace(os.Getenv(variable)); token != "" {
		c.authorization, c.secrets = "Bearer "+token, []string{token}
	}
	return c
}

// Login takes PREFIX_TOKEN, or else PREFIX_USER and PREFIX_PASSWORD. A token is a bearer's, unless it starts with a scheme such as ApiKey.
func Login(prefix string) Credentials {
	c := Bearer(prefix + "_TOKEN")
	user, password := os.Getenv(prefix+"_USER"), os.Getenv(prefix+"_PASSWORD")
	switch {
	case c.authorization != "":
		if _, key, hasScheme := strings.Cut(c.secrets[0], " "); hasScheme {
			c.authorization, c.secrets = c.secrets[0], []string{key}
		}
	case user != "":
		encoded := base64.StdEncoding.EncodeToString([]byte(user + ":" + password))
		c = Credentials{prefix + "_USER and " + prefix + "_PASSWORD", "Basic " + encoded, []string{encoded, cmp.Or(password, encoded)}}
	default:
		c.source = prefix + "_USER and " + prefix + "_PASSWORD, or " + c.source
	}
	return c
}

func (c Credentials) check() error {
	if strings.ContainsFunc(c.authorization, unicode.IsControl) {
		return fmt.Errorf("%s holds a line break or another control character", c.source)
	}
	return nil
}

func (c Credentials) sign(request *http.Request) {
	if c.authorization != "" {
		request.Header.Set("Authorization", c.authorization)
	}
}

func (c Credentials) advice() string {
	if c.authorization == "" {
		return "set " + c.source
	}
	return "check " + c.source
}

// alsoHiding adds the values in an address's query that are long enough to be keys.
func (c Credentials) alsoHiding(address *url.URL) Credentials {
	const shortestKey = 8
	c.secrets = slices.Clip(c.secrets)
	for _, values := range address.Query() {
		c.secrets = append(c.secrets, slices.DeleteFunc(values, func(value string) bool { return len(value) < shortestKey })...)
	}
	return c
}

// hide also finds a secret as a server would quote it in JSON or in a URL.
func (c Credentials) hide(message string) string {
	for _, secret := range c.secrets {
		quoted, _ := json.Marshal(secret) // text cannot fail
		inJSON := string(quoted[1 : len(quoted)-1])
		for _, spelling := range []string{secret, inJSON, strings.ReplaceAll(inJSON, "/", `\/`), url.QueryEscape(secret)} {
			message = strings.ReplaceAll(message, spelling, "[hidden]")
		}
	}
	return message
}
