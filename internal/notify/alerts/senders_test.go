package alerts

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"io"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"strings"
	"sync"
	"testing"
	"time"

	smtp "github.com/emersion/go-smtp"
	"github.com/tidwall/gjson"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

const hostile = "Canal <!channel> [here](http://x.invalid)\r\nBcc: x@x.invalid"

func change(slope string, from, to v1alpha1.State) Alert {
	return For(&v1alpha1.Slope{
		ObjectMeta: metav1.ObjectMeta{Namespace: "default", Name: slope, Labels: map[string]string{"region": slope}},
		Spec: v1alpha1.SlopeSpec{
			Site: &v1alpha1.Site{Asset: hostile}, Actions: &v1alpha1.Actions{Critical: "Close the road", Runbook: "https://plans.invalid/cut"},
		},
	}, v1alpha1.Alert{
		ID: fmt.Sprint(slope, from, to), Time: metav1.NewTime(time.Unix(1e9, 0)), Subject: v1alpha1.Stability, State: to, PreviousState: from,
		Resolved: to == v1alpha1.Stable, FactorOfSafety: new(0.93), Sensor: "pz-1", Message: "the factor fell",
	})
}

func load(t *testing.T, receivers string) []Receiver {
	t.Helper()
	config, err := Load(testkit.WriteFile(t, "alerts.yaml", "version: 1\nreceivers: ["+receivers+"]"))
	testkit.Check(t, err)
	return config.Receivers
}

// recorder keeps the requests that it gets, and answers each with one status.
type recorder struct {
	*httptest.Server
	mu     sync.Mutex
	status int
	bodies []string
	header http.Header
}

func newRecorder(t *testing.T, status int) *recorder {
	r := &recorder{status: status}
	r.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.bodies, r.header = append(r.bodies, string(body)), request.Header
		w.Header().Set("Location", "/elsewhere")
		if w.WriteHeader(r.status); r.status == http.StatusOK {
			fmt.Fprint(w, "ok")
		} else {
			fmt.Fprint(w, request.URL, string(body))
		}
	}))
	t.Cleanup(r.Close)
	return r
}

func (r *recorder) got() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return append([]string(nil), r.bodies...)
}

var httpReceivers = map[string]string{
	"webhook":      `webhook: {url: "%s/s3cret", signingKey: s3cret}`,
	"slack":        `slack: {url: "%s/s3cret"}`,
	"teams":        `teams: {url: "%s/s3cret"}`,
	"pagerDuty":    `pagerDuty: {url: "%s", routingKey: s3cret}`,
	"alertmanager": `alertmanager: {urls: ["%s/s3cret"]}`,
}

func senderTo(t *testing.T, kind string, r *recorder) Sender {
	return load(t, "{name: r, "+fmt.Sprintf(httpReceivers[kind], r.URL)+"}")[0].Sender
}

func TestEverySenderTellsTheWholeStoryAndKeepsItsSecret(t *testing.T) {
	alert := change("cut", v1alpha1.Warning, v1alpha1.Critical)
	for kind := range httpReceivers {
		r := newRecorder(t, http.StatusOK)
		testkit.Check(t, senderTo(t, kind, r).Send(t.Context(), alert))
		for _, part := range []string{"cut", "Canal", "Critical", "pz-1", "the factor fell", "Close the road", "https://plans.invalid/cut"} {
			if !strings.Contains(r.got()[0], part) {
				t.Errorf("%s leaves out %q: %s", kind, part, r.got())
			}
		}
		for _, status := range []int{302, 400, 403, 429, 500, 0} {
			r := newRecorder(t, status)
			if status == 0 {
				r.Close()
			}
			if err := senderTo(t, kind, r).Send(t.Context(), alert); err == nil || strings.Contains(err.Error(), "s3cret") {
				t.Errorf("%s, answered with %d, returns %v", kind, status, err)
			}
		}
	}
}

func TestUsersTextStaysTextInChat(t *testing.T) {
	for kind, markup := range map[string]string{"slack": "<!channel>", "teams": "]("} {
		r := newRecorder(t, http.StatusOK)
		testkit.Check(t, senderTo(t, kind, r).Send(t.Context(), change("cut", v1alpha1.Stable, v1alpha1.Warning)))
		if text := fmt.Sprint(gjson.Parse(r.got()[0]).Value()); strings.Contains(text, markup) {
			t.Errorf("%s gets %s", kind, text)
		}
	}
}

func TestAWebhookIsSignedOverItsTimeAndBody(t *testing.T) {
	r := newRecorder(t, http.StatusOK)
	testkit.Check(t, senderTo(t, "webhook", r).Send(t.Context(), change("cut", v1alpha1.Stable, v1alpha1.Warning)))
	body := r.got()[0]
	stamp, signature, _ := strings.Cut(strings.TrimPrefix(r.header.Get("Slopewatch-Signature"), "t="), ",v1=")
	mac := hmac.New(sha256.New, []byte("s3cret"))
	fmt.Fprint(mac, stamp+"."+body)
	if want := fmt.Sprintf("%x", mac.Sum(nil)); signature != want {
		t.Errorf("the signature is %q, want %q", signature, want)
	}
}

func TestPagerDutyPagesAgainForCriticalAndResolvesBoth(t *testing.T) {
	var got []string
	for _, states := range [][2]v1alpha1.State{{"Stable", "Warning"}, {"Warning", "Critical"}, {"Critical", "Stable"}} {
		for _, event := range pagerEvents(change("cut", states[0], states[1]), "key") {
			got = append(got, event.Action+" "+event.DedupKey[strings.LastIndex(event.DedupKey, "/")+1:])
		}
	}
	if want := "trigger warning, trigger critical, resolve critical, resolve warning"; strings.Join(got, ", ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

type inbox struct{ messages chan *mail.Message }

func (inbox) Reset()                               {}
func (inbox) Logout() error                        { return nil }
func (inbox) Mail(string, *smtp.MailOptions) error { return nil }

func (inbox) Rcpt(to string, _ *smtp.RcptOptions) error {
	if strings.HasPrefix(to, "gone") {
		return &smtp.SMTPError{Code: 550, Message: "no such mailbox"}
	}
	return nil
}

func (i inbox) Data(r io.Reader) error {
	data, _ := io.ReadAll(r)
	message, err := mail.ReadMessage(strings.NewReader(string(data)))
	i.messages <- message
	return err
}

func TestMailReachesEachAddressByItself(t *testing.T) {
	box := inbox{make(chan *mail.Message, 1)}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return box, nil }))
	go func() { _ = server.Serve(listener) }()
	defer server.Close()
	entry := `{name: mail, email: {server: "%s", tls: %s, from: watch@site.invalid, to: [gone@site.invalid, duty@site.invalid]}}`
	receivers, alert := load(t, fmt.Sprintf(entry, listener.Addr(), "none")), change("cut", v1alpha1.Warning, v1alpha1.Critical)
	if receivers[0].Sender.Send(t.Context(), alert) == nil {
		t.Error("a refused address counts as delivered")
	}
	testkit.Check(t, receivers[1].Sender.Send(t.Context(), alert))
	message := <-box.messages
	body, _ := io.ReadAll(quotedprintable.NewReader(message.Body))
	if message.Header.Get("Bcc") != "" || !strings.Contains(message.Header.Get("Subject"), "is Critical") || !strings.Contains(string(body), "Action: Close the road") {
		t.Errorf("got %v\n%s", message.Header, body)
	}
	if load(t, fmt.Sprintf(entry, listener.Addr(), "starttls"))[1].Sender.Send(t.Context(), alert) == nil {
		t.Error("mail went out in the clear")
	}
}

func TestABadFileNamesItsFault(t *testing.T) {
	for text, cause := range map[string]string{
		"receivers: []":                                                    "version: 1",
		"version: 1\nsenders: []":                                          "senders",
		"version: 1\nreminder: soon":                                       "reminder",
		"version: 1\nreceivers: [{name: a}]":                               "exactly one of",
		"version: 1\nheartbeat: {url: s3cret}":                             "heartbeat",
		"version: 1\nreceivers: [{name: a, slack: {url: 'hooks/s3cret'}}]": "http://",
		"version: 1\nreceivers: [{name: a, severity: high, slack: {url: 'http://s3cret'}}]": "warning or critical",
	} {
		if _, err := Load(testkit.WriteFile(t, "alerts.yaml", text)); err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%q gives %v, want %q", text, err, cause)
		}
	}
}
