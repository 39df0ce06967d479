package alerts

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	mail "github.com/wneessen/go-mail"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// email sends plain text over SMTP.
type email struct {
	// Server is host:port, and TLS is starttls, implicit or none.
	Server   string       `json:"server"`
	TLS      string       `json:"tls"`
	From     string       `json:"from"`
	To       []string     `json:"to"`
	Username string       `json:"username"`
	Password secret.Value `json:"password"`
	OAuth    *oauth       `json:"oauth"`
	// login is the place in logins of the one that last worked.
	login atomic.Int32
	// trust is nil but in tests.
	trust *tls.Config
}

// logins are tried in turn, since a server may offer a mechanism that it then refuses.
var logins = []mail.SMTPAuthType{mail.SMTPAuthPlain, mail.SMTPAuthLogin, mail.SMTPAuthAutoDiscover}

func (e *email) atMicrosoft() bool {
	return regexp.MustCompile(`(?i)(^|\.)(office365\.(com|us)|outlook\.com):`).MatchString(e.Server)
}

func (e *email) check() error {
	if len(e.To) == 0 {
		return errors.New("email needs at least one address in to")
	}
	_, err := e.client(logins[0], "")
	if e.OAuth != nil && err == nil {
		err = e.OAuth.check()
	}
	for _, to := range e.To {
		if _, fault := e.message(Alert{}, to); fault != nil {
			return fault
		}
	}
	return err
}

func (e *email) client(login mail.SMTPAuthType, password string, options ...mail.Option) (*mail.Client, error) {
	host, text, _ := net.SplitHostPort(e.Server)
	port, err := strconv.Atoi(text)
	if err != nil {
		return nil, fmt.Errorf("server must be HOST:PORT, not %q", e.Server)
	}
	switch e.TLS {
	case "", "starttls":
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory))
	case "implicit":
		options = append(options, mail.WithSSL())
	case "none": // the library then sends a password to this machine alone
		options = append(options, mail.WithTLSPolicy(mail.NoTLS))
		if ip := net.ParseIP(host); e.OAuth != nil && host != "localhost" && !ip.IsLoopback() {
			return nil, errors.New("oauth needs tls")
		}
	default:
		return nil, fmt.Errorf("tls must be starttls, implicit or none, not %q", e.TLS)
	}
	if e.Username != "" {
		options = append(options, mail.WithSMTPAuth(login), mail.WithUsername(e.Username), mail.WithPassword(password))
	} else if e.OAuth != nil {
		return nil, errors.New("oauth needs the mailbox's username")
	}
	if e.trust != nil {
		options = append(options, mail.WithTLSConfig(e.trust))
	}
	return mail.NewClient(host, append(options, mail.WithPort(port), mail.WithTimeout(sendTimeout))...)
}

func (e *email) message(alert Alert, to string) (*mail.Msg, error) {
	message := mail.NewMsg()
	message.Subject(alert.title())
	message.SetMessageIDWithValue(alert.ID + "@slopewatch.invalid") // a retry is then the same message
	message.SetBodyString(mail.TypeTextPlain, alert.title()+"\n\n"+alert.plainBody()+"\n")
	return message, errors.Join(message.From(e.From), message.To(to))
}

// mailbox is one address of an email receiver. Each has a line of its own, so that one which the
// server refuses neither holds up the others nor floods them with retries.
type mailbox struct {
	*email
	address string
}

// tooFast matches the replies by which a mail server asks for fewer mails or connections.
var tooFast = regexp.MustCompile(`\b(421|432) |(?i:submission rate|too many (messages|mails|connections)|rate limit)`)

func (m mailbox) Send(ctx context.Context, alert Alert) error {
	message, err := m.message(alert, m.address)
	password := m.Password.Get()
	if err == nil && m.OAuth != nil {
		password, err = m.OAuth.token(ctx)
	}
	if err != nil {
		return err
	}
	// A server may hang up once it has accepted the mail.
	if err = m.send(ctx, message, password); err == nil || message.IsDelivered() {
		return nil
	}
	text := err.Error()
	if password != "" {
		text = strings.ReplaceAll(text, password, "***")
	}
	if tooFast.MatchString(text) {
		return &refusal{status: http.StatusTooManyRequests, text: text}
	}
	return errors.New(text)
}

func (e *email) send(ctx context.Context, message *mail.Msg, password string) (err error) {
	first := int(e.login.Load())
	for turn := range logins {
		place := (first + turn) % len(logins)
		login := logins[place]
		if e.OAuth != nil {
			login = mail.SMTPAuthXOAUTH2
		}
		failure := e.attempt(ctx, message, login, password)
		refused := failure != nil && strings.Contains(failure.Error(), "SMTP AUTH failed") && !tooFast.MatchString(failure.Error())
		switch {
		case refused && e.OAuth != nil:
			e.OAuth.forget()
			return failure
		case refused:
			err = failure
		case errors.Is(failure, mail.ErrPlainAuthNotSupported) || errors.Is(failure, mail.ErrLoginAuthNotSupported):
			err = cmp.Or(err, failure)
		default:
			e.login.Store(int32(place))
			return failure
		}
	}
	return err
}

// attempt closes its connection itself, since the library leaves open one whose login failed.
func (e *email) attempt(ctx context.Context, message *mail.Msg, login mail.SMTPAuthType, password string) error {
	var connection net.Conn
	defer func() {
		if connection != nil {
			_ = connection.Close()
		}
	}()
	client, err := e.client(login, password, mail.WithDialContextFunc(func(dialing context.Context, network, address string) (_ net.Conn, err error) {
		if e.TLS == "implicit" {
			connection, err = (&tls.Dialer{Config: e.trust}).DialContext(dialing, network, address)
		} else {
			connection, err = (&net.Dialer{}).DialContext(dialing, network, address)
		}
		return connection, err
	}))
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, message)
}
