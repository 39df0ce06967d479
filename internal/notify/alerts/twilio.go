package alerts

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// twilio sends a text message or makes a call, through Twilio's REST API.
type twilio struct {
	AccountSID string       `json:"accountSID"`
	AuthToken  secret.Value `json:"authToken"`
	From       string       `json:"from"`
	To         []string     `json:"to"`
	// URL is for another region.
	URL string `json:"url"`
}

var phoneNumber = regexp.MustCompile(`^\+[1-9]\d{6,14}$`)

func (t *twilio) base() string {
	return strings.TrimSuffix(cmp.Or(t.URL, "https://api.twilio.com"), "/")
}

// phones returns a sender for each number, so that a wrong one holds up no other.
func (t *twilio) phones(voice bool) (senders []Sender, err error) {
	if t.AccountSID == "" || t.AuthToken.Get() == "" || t.From == "" || len(t.To) == 0 {
		return nil, errors.New("needs accountSID, authToken, from, and at least one number in to")
	}
	for _, number := range t.To {
		plain := strings.NewReplacer(" ", "", "-", "", "(", "", ")", "", ".", "").Replace(number)
		if !phoneNumber.MatchString(plain) || strings.Contains(number, "(0)") {
			return nil, fmt.Errorf(`%q must be a number with its country's code, in quotes, such as "+15555550100"`, number)
		}
		senders = append(senders, phone{t, plain, voice})
	}
	if from := t.From; from[0] >= '0' && from[0] <= '9' && len(from) > 8 { // YAML reads a bare +1555… as an integer
		return nil, fmt.Errorf(`from must be in quotes, with its plus sign, such as "+%s"`, from)
	}
	return senders, checkURL(t.base())
}

type phone struct {
	*twilio
	number string
	voice  bool
}

func (p phone) Send(ctx context.Context, alert Alert) error {
	form, resource := url.Values{"To": {p.number}, "From": {p.From}}, "Messages"
	if p.voice {
		form["Twiml"], resource = []string{spoken(alert)}, "Calls"
	} else {
		form.Set("Body", shortMessage(alert))
	}
	header := http.Header{
		"Content-Type":  {"application/x-www-form-urlencoded"},
		"Authorization": {"Basic " + base64.StdEncoding.EncodeToString([]byte(p.AccountSID+":"+p.AuthToken.Get()))},
	}
	_, err := call(ctx, http.MethodPost, fmt.Sprintf("%s/2010-04-01/Accounts/%s/%s.json", p.base(), url.PathEscape(p.AccountSID), resource), []byte(form.Encode()), header)
	return err
}

// spoken returns the markup of a call, which may have 4,000 characters. It says all three times, since a sleeper misses the first.
func spoken(a Alert) string {
	var text strings.Builder
	name := strings.NewReplacer("-", " ", "/", ", ").Replace(a.name())
	if a.Asset != "" {
		name += ", at " + clip(oneLine(a.Asset), 100) + ","
	}
	_ = xml.EscapeText(&text, []byte(clip("Slopewatch. "+a.titleOf(name)+". "+oneLine(cmp.Or(a.Action, a.Message)), 700))) // a builder cannot fail
	return `<Response><Pause length="1"/><Say loop="3">` + text.String() + `</Say></Response>`
}

func clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most])
	}
	return text
}
