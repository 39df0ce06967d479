package alerts

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// oauth gets tokens by the client credentials grant (RFC 6749, 4.4), as Microsoft 365 asks.
type oauth struct {
	TokenURL     string       `json:"tokenURL"`
	ClientID     string       `json:"clientID"`
	ClientSecret secret.Value `json:"clientSecret"`
	Scope        string       `json:"scope"`

	mu   sync.Mutex
	held *oauth2.Token
}

func (o *oauth) check() error {
	if o.ClientID == "" || o.ClientSecret.Get() == "" || checkURL(o.TokenURL) != nil {
		return errors.New("oauth needs a tokenURL, a clientID and a clientSecret")
	}
	return nil
}

func (o *oauth) token(ctx context.Context) (string, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.held.Valid() {
		return o.held.AccessToken, nil
	}
	grant := clientcredentials.Config{ClientID: o.ClientID, ClientSecret: o.ClientSecret.Get(), TokenURL: o.TokenURL, Scopes: strings.Fields(o.Scope)}
	token, err := grant.Token(context.WithValue(ctx, oauth2.HTTPClient, httpClient))
	if answer, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // its text quotes the whole answer
		return "", fmt.Errorf("the token service answered %s %.40s", answer.Response.Status, answer.ErrorCode)
	} else if err != nil {
		return "", fmt.Errorf("no token: %w", err)
	}
	o.held = token
	return token.AccessToken, nil
}

// forget drops a token that the mail server has refused.
func (o *oauth) forget() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.held = nil
}
