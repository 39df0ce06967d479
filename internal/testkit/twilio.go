package testkit

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"
)

// Twilio stands in for that service's Messages and Calls.
type Twilio struct {
	URL  string
	mu   sync.Mutex
	sent map[string][]string
}

var e164 = regexp.MustCompile(`^\+[1-9]\d{1,14}$`)

// NewTwilio listens on loopback until the test ends. Its account is AC1, with the token "token".
func NewTwilio(t testing.TB) *Twilio {
	tw := &Twilio{sent: map[string][]string{}}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /2010-04-01/Accounts/AC1/{resource}", func(w http.ResponseWriter, r *http.Request) {
		var call struct{ Say string }
		text, markup := r.PostFormValue("Body"), r.PostFormValue("Twiml")
		if r.PathValue("resource") == "Calls.json" {
			if text = ""; xml.Unmarshal([]byte(markup), &call) == nil && len(markup) <= 4000 {
				text = call.Say
			}
		}
		switch name, token, _ := r.BasicAuth(); {
		case name != "AC1" || token != "token":
			w.WriteHeader(http.StatusUnauthorized)
		case !e164.MatchString(r.PostFormValue("To")) || r.PostFormValue("From") == "" || text == "":
			w.WriteHeader(http.StatusBadRequest)
		default:
			tw.mu.Lock()
			defer tw.mu.Unlock()
			tw.sent[r.PostFormValue("To")] = append(tw.sent[r.PostFormValue("To")], text)
			w.WriteHeader(http.StatusCreated)
		}
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	tw.URL = server.URL
	return tw
}

// Receiver returns the settings of an sms or voice receiver for one number.
func (tw *Twilio) Receiver(number string) string {
	return fmt.Sprintf(`{url: %q, accountSID: AC1, authToken: token, from: "+15555550100", to: [%q]}`, tw.URL, number)
}

// Sent returns what a number has been sent or told.
func (tw *Twilio) Sent(number string) []string {
	tw.mu.Lock()
	defer tw.mu.Unlock()
	return tw.sent[number][:len(tw.sent[number]):len(tw.sent[number])]
}

// WaitFor returns the first of those that has some text in it.
func (tw *Twilio) WaitFor(t testing.TB, number, part string) (found string) {
	t.Helper()
	Eventually(t, number, func() error {
		for _, found = range tw.Sent(number) {
			if strings.Contains(found, part) {
				return nil
			}
		}
		return fmt.Errorf("%q is not in %q", part, tw.Sent(number))
	})
	return found
}
