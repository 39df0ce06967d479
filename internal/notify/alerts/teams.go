package alerts

import (
	"context"
	"net/http"
	"strings"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// teams posts an Adaptive Card to a Workflows webhook.
type teams struct {
	URL secret.Value `json:"url"`
}

type teamsMessage struct {
	Type        string            `json:"type"`
	Attachments []teamsAttachment `json:"attachments"`
}

type teamsAttachment struct {
	ContentType string      `json:"contentType"`
	Content     cardElement `json:"content"`
}

// cardElement has the fields of every kind of element that the card uses.
type cardElement struct {
	Type    string        `json:"type"`
	Version string        `json:"version,omitempty"`
	Body    []cardElement `json:"body,omitempty"`
	Actions []cardElement `json:"actions,omitempty"`
	Inlines []cardElement `json:"inlines,omitempty"`
	Text    string        `json:"text,omitempty"`
	Weight  string        `json:"weight,omitempty"`
	Title   string        `json:"title,omitempty"`
	URL     string        `json:"url,omitempty"`
}

// teamsCard uses text runs, the one element in which Markdown is not rendered. Link syntax is
// broken all the same, for clients that show a card as Markdown.
func teamsCard(alert Alert) teamsMessage {
	line := func(bold, plain string) cardElement {
		unlink := strings.NewReplacer("](", "] (")
		runs := []cardElement{{Type: "TextRun", Text: unlink.Replace(bold), Weight: "Bolder"}}
		if plain != "" {
			runs = append(runs, cardElement{Type: "TextRun", Text: unlink.Replace(plain)})
		}
		return cardElement{Type: "RichTextBlock", Inlines: runs}
	}
	card := cardElement{Type: "AdaptiveCard", Version: "1.2", Body: []cardElement{line(alert.title(), "")}}
	for _, f := range alert.facts() {
		card.Body = append(card.Body, line(f.label+": ", f.text))
	}
	if alert.Runbook != "" {
		card.Actions = []cardElement{{Type: "Action.OpenUrl", Title: "Runbook", URL: alert.Runbook}}
	}
	if alert.AcknowledgeURL != "" {
		card.Actions = append(card.Actions, cardElement{Type: "Action.OpenUrl", Title: "Acknowledge", URL: alert.AcknowledgeURL})
	}
	return teamsMessage{"message", []teamsAttachment{{"application/vnd.microsoft.card.adaptive", card}}}
}

func (t *teams) Send(ctx context.Context, alert Alert) error {
	answer, err := post(ctx, t.URL.Get(), teamsCard(alert))
	// The older connectors answer 200, and report a failure in the body alone.
	if strings.Contains(answer, "HTTP error 429") {
		return &refusal{status: http.StatusTooManyRequests}
	} else if strings.Contains(answer, "delivery failed") {
		return &refusal{status: http.StatusBadGateway}
	}
	return err
}
