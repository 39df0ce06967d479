package alerts

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/textproto"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"
	certutil "k8s.io/client-go/util/cert"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestAPaceStaysWithinItsLimitInEveryMinute(t *testing.T) {
	for _, limit := range []int{1, 5, 30, 120} {
		calls, start := perMinute(limit).calls, time.Now()
		var times []time.Duration
		for i := range 3 * limit {
			times = append(times, calls.ReserveN(start, 1).DelayFrom(start))
			if i >= limit && times[i]-times[i-limit] < time.Minute {
				t.Fatalf("%d calls go within %s, and the limit is %d a minute", limit+1, times[i]-times[i-limit], limit)
			}
		}
	}
}

func TestReceiversOfOneAccountShareItsPace(t *testing.T) {
	r := load(t, `{name: a, pagerDuty: {routingKey: k}}, {name: b, pagerDuty: {routingKey: k}}, {name: c, pagerDuty: {routingKey: other}},
		{name: d, email: {server: "smtp.office365.com:587", from: a@x.invalid, to: [b@x.invalid, c@x.invalid]}}`)
	if r[0].pace != r[1].pace || r[0].pace == r[2].pace || r[3].pace != r[4].pace || r[3].pace.calls.Limit() > 0.5 || cap(r[3].pace.connections) != 3 {
		t.Errorf("the paces are %+v", r)
	}
}

// The stand-in allows so many calls, as PagerDuty's window of a minute does, and then answers 429 until the test opens it.
func TestACriticalGoesBeforeWarningsThatWaitForPagerDuty(t *testing.T) {
	for _, allowed := range []int64{120, 3} {
		var mu sync.Mutex
		var taken []string
		var left, refused atomic.Int64
		left.Store(allowed)
		service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			mu.Lock()
			defer mu.Unlock()
			if left.Add(-1) < 0 {
				refused.Add(1)
				w.WriteHeader(http.StatusTooManyRequests)
				return
			}
			taken = append(taken, gjson.GetBytes(body, "payload.severity").Str)
			w.WriteHeader(http.StatusAccepted)
		}))
		t.Cleanup(service.Close)
		count := func() int {
			mu.Lock()
			defer mu.Unlock()
			return len(taken)
		}
		d, stop := start(t, filepath.Join(t.TempDir(), "outbox.db"), load(t, fmt.Sprintf(`{name: pager, pagerDuty: {url: %q, routingKey: k}}`, service.URL)))
		var warnings []Alert
		for i := range 400 {
			warnings = append(warnings, change(fmt.Sprint("cut-", i), "Stable", "Warning"))
		}
		d.Raise("", nil, warnings...)
		testkit.Eventually(t, "the limit", func() error {
			if refused.Load() == 0 && count() < 20 {
				return fmt.Errorf("%d are taken", count())
			}
			return nil
		})
		critical := change("canal", "Stable", "Critical")
		d.Raise("", nil, critical)
		left.Store(100)
		before := count()
		waitSettled(t, d, critical)
		stop()
		if place := slices.Index(taken, "critical"); place > before+1 || refused.Load() > 5 {
			t.Errorf("the Critical was raised after %d, and went after %d and %d refusals", before, place, refused.Load())
		}
	}
}

// mailServer offers CRAM-MD5 and PLAIN but takes only one login, and hangs up once it has accepted a mail.
type mailServer struct {
	login, dataReply string
	mails            atomic.Int64
}

func (s *mailServer) serve(connection net.Conn) {
	defer connection.Close()
	text := textproto.NewConn(connection)
	for reply := "220 ready"; text.PrintfLine("%s", reply) == nil; {
		line, err := text.ReadLine()
		words := strings.Fields(line + " - -")
		decode := func(word string) string { plain, _ := base64.StdEncoding.DecodeString(word); return string(plain) }
		switch reply = "250 ok"; {
		case err != nil:
			return
		case words[0] == "EHLO":
			reply = "250-hello\r\n250 AUTH CRAM-MD5 PLAIN LOGIN XOAUTH2"
		case words[0] == "AUTH" && words[1] == "LOGIN":
			_ = text.PrintfLine("334 VXNlcm5hbWU6")
			_, _ = text.ReadLine()
			_ = text.PrintfLine("334 UGFzc3dvcmQ6")
			words[2], _ = text.ReadLine()
			fallthrough
		case words[0] == "AUTH":
			if reply = "535 5.7.8 refused"; words[1] == s.login && strings.Contains(decode(words[2]), "s3cret") {
				reply = "235 ok"
			}
		case words[0] == "DATA":
			_ = text.PrintfLine("354 go on")
			_, _ = text.ReadDotBytes()
			s.mails.Add(1)
			_ = text.PrintfLine("%s", s.dataReply)
			return
		}
	}
}

func (s *mailServer) sender(t *testing.T, credentials string) Sender {
	certificate, key, err := certutil.GenerateSelfSignedCertKey("127.0.0.1", nil, nil)
	testkit.Check(t, err)
	pair, err := tls.X509KeyPair(certificate, key)
	testkit.Check(t, err)
	listener, err := tls.Listen("tcp", "127.0.0.1:0", &tls.Config{Certificates: []tls.Certificate{pair}})
	testkit.Check(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for connection, err := listener.Accept(); err == nil; connection, err = listener.Accept() {
			go s.serve(connection)
		}
	}()
	box := load(t, fmt.Sprintf(`{name: m, email: {server: "%s", tls: implicit, from: a@x.invalid, to: [b@x.invalid], username: a, %s}}`, listener.Addr(), credentials))[0].Sender.(mailbox)
	box.trust = &tls.Config{RootCAs: x509.NewCertPool()}
	box.trust.RootCAs.AppendCertsFromPEM(certificate)
	return box
}

func TestMailFindsALoginThatWorksAndIsSentOnce(t *testing.T) {
	tokens := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("grant_type") != "client_credentials" || r.FormValue("client_secret") != "right" {
			http.Error(w, r.Form.Encode(), http.StatusUnauthorized)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"token_type": "Bearer", "expires_in": 3599, "access_token": "s3cret"}`)
	}))
	defer tokens.Close()
	oauth, alert := fmt.Sprintf("oauth: {tokenURL: %q, clientID: c, clientSecret: %%s}", tokens.URL), change("cut", "Warning", "Critical")
	for login, credentials := range map[string]string{"PLAIN": "password: s3cret", "LOGIN": "password: s3cret", "XOAUTH2": fmt.Sprintf(oauth, "right")} {
		server := &mailServer{login: login, dataReply: "250 queued"}
		if err := server.sender(t, credentials).Send(t.Context(), alert); err != nil || server.mails.Load() != 1 {
			t.Errorf("%s: %d mails, %v", login, server.mails.Load(), err)
		}
	}
	if err := new(mailServer).sender(t, fmt.Sprintf(oauth, "s3cret")).Send(t.Context(), alert); err == nil || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("a wrong client secret gives %v", err)
	}
	busy := &mailServer{login: "PLAIN", dataReply: "421 4.4.2 Message submission rate for this client has exceeded the configured limit"}
	if err := busy.sender(t, "password: s3cret").Send(t.Context(), alert); !new(pace).throttled(time.Now(), err) {
		t.Errorf("%v does not pause the line", err)
	}
}
