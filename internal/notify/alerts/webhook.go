package alerts

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// webhook posts each alert as JSON.
type webhook struct {
	URL        secret.Value `json:"url"`
	SigningKey secret.Value `json:"signingKey"`
}

func (w *webhook) Send(ctx context.Context, alert Alert) error {
	body, err := json.Marshal(alert)
	if err != nil {
		return err
	}
	header := http.Header{}
	if key := w.SigningKey.Get(); key != "" {
		// The time is signed too, so that a receiver can refuse a replay.
		now, mac := time.Now().Unix(), hmac.New(sha256.New, []byte(key))
		fmt.Fprintf(mac, "%d.%s", now, body)
		header.Set("Slopewatch-Signature", fmt.Sprintf("t=%d,v1=%x", now, mac.Sum(nil)))
	}
	_, err = call(ctx, http.MethodPost, w.URL.Get(), body, header)
	return err
}
