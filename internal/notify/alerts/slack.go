package alerts

import (
	"context"
	"errors"
	"strings"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// slack posts to an incoming webhook.
type slack struct {
	URL secret.Value `json:"url"`
}

type slackMessage struct {
	Text string `json:"text"`
	// Markup is off, so that users' text stays text.
	Markup bool `json:"mrkdwn"`
}

var slackEscape = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func (s *slack) Send(ctx context.Context, alert Alert) error {
	answer, err := post(ctx, s.URL.Get(), slackMessage{Text: slackEscape.Replace(alert.title() + "\n" + alert.plainBody())})
	if err == nil && strings.TrimSpace(answer) != "ok" {
		return errors.New(`the receiver did not answer "ok"; is the URL a Slack incoming webhook?`)
	}
	return err
}

func (a *Alert) plainBody() string {
	var lines []string
	for _, f := range a.facts() {
		lines = append(lines, f.label+": "+f.text)
	}
	if a.AcknowledgeURL != "" {
		lines = append(lines, "Acknowledge: "+a.AcknowledgeURL)
	}
	if a.Runbook != "" {
		lines = append(lines, "Runbook: "+a.Runbook)
	}
	return strings.Join(lines, "\n")
}
