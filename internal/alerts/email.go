package alerts

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	mail "github.com/wneessen/go-mail"

	"github.com/slopewatch/slopewatch/internal/secret"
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
}

func (e *email) check() error {
	if len(e.To) == 0 {
		return errors.New("email needs at least one address in to")
	}
	_, err := e.client()
	for _, to := range e.To {
		if _, fault := e.message(Alert{}, to); fault != nil {
			return fault
		}
	}
	return err
}

func (e *email) client() (*mail.Client, error) {
	host, text, _ := net.SplitHostPort(e.Server)
	port, err := strconv.Atoi(text)
	if err != nil {
		return nil, fmt.Errorf("server must be HOST:PORT, not %q", e.Server)
	}
	var options []mail.Option
	auth := mail.SMTPAuthAutoDiscover
	switch e.TLS {
	case "", "starttls":
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory))
	case "implicit":
		options = append(options, mail.WithSSL())
	case "none": // the library then sends a password to this machine alone
		options, auth = append(options, mail.WithTLSPolicy(mail.NoTLS)), mail.SMTPAuthPlain
	default:
		return nil, fmt.Errorf("tls must be starttls, implicit or none, not %q", e.TLS)
	}
	if e.Username != "" {
		options = append(options, mail.WithSMTPAuth(auth), mail.WithUsername(e.Username), mail.WithPassword(e.Password.Get()))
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

func (m mailbox) Send(ctx context.Context, alert Alert) error {
	client, err := m.client()
	message, fault := m.message(alert, m.address)
	if err = errors.Join(err, fault); err == nil {
		err = client.DialAndSendWithContext(ctx, message)
	}
	if password := m.Password.Get(); err != nil && password != "" {
		return errors.New(strings.ReplaceAll(err.Error(), password, "***"))
	}
	return err
}
