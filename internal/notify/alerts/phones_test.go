package alerts

import (
	"errors"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

var (
	links   = Links{URL: "https://slopes.example.com/", SigningKey: secret.Literal("key")}
	inPeril = Alert{Namespace: "default", Slope: "canal-north", State: v1alpha1.Critical, Subject: v1alpha1.Stability, Message: "factor of safety 0.970 (global) is below 1"}
)

func TestATextFitsOneMessageAndLeadsWithWhatMatters(t *testing.T) {
	for action, want := range map[string]struct {
		start  string
		most   int
		linked bool
	}{
		"Close the gate.":                        {"Close the gate. factor of safety 0.970", 160, true},
		"Fermez l’écluse — côté sud 🚧":           {"Fermez l'écluse - coté sud", 160, true},
		strings.Repeat("Close the [gate]. ", 50): {"Close the [gate]. Close", 160, true},
		strings.Repeat("水門を閉じる。", 20):            {"水門を閉じる", 70, false},
		"": {"factor of safety 0.970", 160, true},
	} {
		a := inPeril
		a.Action, a.AcknowledgeURL = action, links.To("id", time.Now())
		got := shortMessage(a)
		size := utf8.RuneCountInString(got) + strings.Count(got, "[") + strings.Count(got, "]")
		if !strings.HasPrefix(got, "canal-north is Critical. "+want.start) || size > want.most || strings.HasSuffix(got, " "+a.AcknowledgeURL) != want.linked {
			t.Errorf("%d characters: %s", size, got)
		}
	}
}

func TestACallSpeaksMarkupAsText(t *testing.T) {
	service := testkit.NewTwilio(t)
	config, err := Load(testkit.WriteFile(t, "alerts.yaml", "version: 1\nreceivers: [{name: call, voice: "+service.Receiver("+1 555-555-0101")+"}]"))
	testkit.Check(t, err)
	a := inPeril
	a.Action = `</Say><Dial>+15555550199</Dial> & ` + strings.Repeat(`"`, 1000)
	testkit.Check(t, config.Receivers[0].Sender.Send(t.Context(), a))
	service.WaitFor(t, "+15555550101", "canal north is Critical. </Say><Dial>+15555550199</Dial> & ")
	a.State, a.PreviousState, a.Resolved, a.Severity = v1alpha1.Stable, v1alpha1.Critical, true, Critical
	if _, rings := config.Receivers[0].route(a); rings {
		t.Error("good news rings the phone")
	}
	if _, err := Load(testkit.WriteFile(t, "alerts.yaml", "version: 1\nreceivers: [{name: call, sms: "+service.Receiver("5555550101")+"}]")); err == nil {
		t.Error("a number with no country is taken")
	}
}

func TestALinkServesOneAlertForADay(t *testing.T) {
	now := time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)
	token := strings.TrimPrefix(links.To("first", now), "https://slopes.example.com/ack/")
	if ticket, err := links.Check(token, now.Add(LinkLife)); err != nil || !ticket.Is("first") || ticket.Is("second") {
		t.Errorf("got %v", err)
	}
	if _, err := links.Check(token, now.Add(LinkLife+time.Minute)); !errors.Is(err, ErrLinkExpired) {
		t.Errorf("got %v", err)
	}
	for i := range token {
		for _, altered := range []string{token[:i], token[:i] + map[bool]string{true: "B", false: "A"}[token[i] == 'A'] + token[i+1:]} {
			if _, err := links.Check(altered, now); !errors.Is(err, ErrLinkAltered) {
				t.Errorf("%s gives %v", altered, err)
			}
		}
	}
	if _, err := (Links{URL: links.URL, SigningKey: secret.Literal("other")}).Check(token, now); err == nil || (Links{}).To("first", now) != "" {
		t.Error("a link needs neither the key nor an address")
	}
}
