package remote

import (
	"net/http"
	"os"
	"strings"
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

func (c Credentials) hide(message string) string {
	for _, secret := range c.secrets {
		message = strings.ReplaceAll(message, secret, "[hidden]")
	}
	return message
}
