package alerts

import (
	"context"
	"encoding/json"
)

// Webhook posts each alert as JSON.
type Webhook struct{ URL string }

// Send implements [Sender].
func (w Webhook) Send(ctx context.Context, alert Alert) error {
	body, err := json.Marshal(alert)
	if err != nil {
		return err
	}
	_, err = post(ctx, w.URL, body, nil)
	return err
}
