package alerts

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/secret"
)

// Links makes and checks the links that acknowledge an alert. With no URL there are none.
type Links struct {
	// URL is where phones reach Slopewatch.
	URL        string       `json:"url"`
	SigningKey secret.Value `json:"signingKey"`
}

// LinkLife is how long a link serves.
const LinkLife = 24 * time.Hour

// A token is short enough for a text message: a digest of the alert's ID, the minute at which it expires, and a signature of both.
const digestBytes, expiryBytes, signatureBytes = 8, 4, 12

// Ticket stands for the alert that a sound link names.
type Ticket [digestBytes]byte

func ticketOf(id string) Ticket {
	sum := sha256.Sum256([]byte(id))
	return Ticket(sum[:digestBytes])
}

// Is says whether it is that of an alert.
func (t Ticket) Is(id string) bool { return t == ticketOf(id) }

func (l Links) sign(claim []byte) []byte {
	mac := hmac.New(sha256.New, []byte(l.SigningKey.Get()))
	mac.Write(claim)
	return mac.Sum(nil)[:signatureBytes]
}

// To returns the link for an alert, or "".
func (l Links) To(id string, now time.Time) string {
	if l.URL == "" || id == "" || l.SigningKey.Get() == "" {
		return ""
	}
	ticket := ticketOf(id)
	claim := binary.BigEndian.AppendUint32(ticket[:], uint32(now.Add(LinkLife).Unix()/60))
	return strings.TrimSuffix(l.URL, "/") + "/ack/" + base64.RawURLEncoding.EncodeToString(append(claim, l.sign(claim)...))
}

// The refusals of a link.
var (
	ErrLinkAltered = errors.New("this link is not one that Slopewatch made; part of it may have been lost or changed")
	ErrLinkExpired = errors.New("this link has expired; use the one in a later alert")
)

// Check returns the alert that a link's token names.
func (l Links) Check(token string, now time.Time) (Ticket, error) {
	const claimBytes = digestBytes + expiryBytes
	data, err := base64.RawURLEncoding.Strict().DecodeString(token)
	if err != nil || l.URL == "" || l.SigningKey.Get() == "" || len(data) != claimBytes+signatureBytes || !hmac.Equal(data[claimBytes:], l.sign(data[:claimBytes])) {
		return Ticket{}, ErrLinkAltered
	}
	if now.Unix()/60 > int64(binary.BigEndian.Uint32(data[digestBytes:])) {
		return Ticket{}, ErrLinkExpired
	}
	return Ticket(data[:digestBytes]), nil
}
