package standalone

import (
	"crypto/subtle"
	"strings"

	nats "github.com/nats-io/nats-server/v2/server"
	"golang.org/x/crypto/bcrypt"
)

// Account is one that a logger or a listener uses.
type Account struct {
	Password string
	// Topics are the MQTT filters that it may use. With none, it may use any.
	Topics []string
}

// doorkeeper lets only the controller publish the slopes' states. With no accounts it lets anyone else in, whatever name they give.
type doorkeeper struct {
	ownName, ownPassword string
	accounts             map[string]Account
}

// Check implements [nats.Authentication].
func (d doorkeeper) Check(client nats.ClientAuthentication) bool {
	given := client.GetOpts()
	if given.Username == d.ownName {
		client.RegisterUser(&nats.User{Username: given.Username})
		return isPassword(d.ownPassword, given.Password)
	}
	account, known := d.accounts[given.Username]
	if len(d.accounts) > 0 && (!known || !isPassword(account.Password, given.Password)) {
		return false
	}
	rights := &nats.Permissions{Publish: &nats.SubjectPermission{Deny: []string{"slopewatch.state.>", "slopewatch.watcher.>"}}}
	if len(account.Topics) > 0 {
		rights.Subscribe = &nats.SubjectPermission{Allow: []string{"$MQTT.sub.>"}} // by which QoS 1 is delivered
	}
	for _, filter := range account.Topics {
		rights.Publish.Allow = append(rights.Publish.Allow, subjectsOf(filter)...)
		rights.Subscribe.Allow = append(rights.Subscribe.Allow, subjectsOf(filter)...)
	}
	client.RegisterUser(&nats.User{Username: given.Username, Permissions: rights})
	return true
}

// isPassword takes a bcrypt hash too, as NATS does.
func isPassword(kept, given string) bool {
	if _, err := bcrypt.Cost([]byte(kept)); err == nil {
		return bcrypt.CompareHashAndPassword([]byte(kept), []byte(given)) == nil
	}
	return subtle.ConstantTimeCompare([]byte(kept), []byte(given)) == 1
}

// subjectsOf returns what NATS makes of an MQTT filter. A last # also matches the level above it.
func subjectsOf(filter string) []string {
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		if levels[i] = strings.ReplaceAll(level, ".", "//"); level == "+" {
			levels[i] = "*"
		} else if level == "" {
			levels[i] = "/"
		}
	}
	subject := strings.Join(levels, ".")
	if above, ok := strings.CutSuffix(subject, ".#"); ok {
		return []string{above, above + ".>"}
	}
	return []string{strings.Replace(subject, "#", ">", 1)}
}
