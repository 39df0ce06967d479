package standalone

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const (
	clientIDFile = "broker/client-id"
	// formerClientID is the one under which earlier releases kept their session.
	formerClientID = "slopewatch"
)

// clientID returns the controller's. It is a secret, because the broker hands a session, with the
// readings that wait in it, to any client that names it.
func (f *Folder) clientID(store string, logs Logs) (string, error) {
	if data, err := os.ReadFile(f.join(clientIDFile)); err == nil && len(strings.TrimSpace(string(data))) > 0 {
		return strings.TrimSpace(string(data)), nil
	}
	// The ID is kept under another name until the session has moved, so that a crash repeats the move.
	id, err := f.keep(clientIDFile+".new", "slopewatch-"+rand.Text())
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(filepath.Join(store, natsserver.JetStreamStoreDir)); err == nil {
		if err := moveSession(store, logs, formerClientID, id); err != nil {
			return "", fmt.Errorf("take over the readings that wait in it: %w", err)
		}
	}
	return id, os.Rename(f.join(clientIDFile+".new"), f.join(clientIDFile))
}

const sessionStream = "$MQTT_sess"

// sessionSubject is where the broker stores a client's session.
func sessionSubject(clientID string) string {
	const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	sum := sha256.Sum256([]byte(clientID))
	hash := sum[:8]
	for i, b := range hash {
		hash[i] = digits[int(b)%len(digits)]
	}
	return "$MQTT.sess." + string(hash)
}

// moveSession renames a stored session while no logger can connect. Its subscriptions and queued
// messages go with it, so each arrives once; two sessions side by side would both get new ones.
func moveSession(store string, logs Logs, from, to string) error {
	server, err := startNATS(storeOptions(store), logs, nil)
	if err != nil {
		return err
	}
	defer stopNATS(server)
	connection, err := nats.Connect("", nats.InProcessServer(server), nats.NoReconnect())
	if err != nil {
		return err
	}
	defer connection.Close()
	streams, err := connection.JetStream(nats.MaxWait(startTimeout))
	if err != nil {
		return err
	}
	stored, err := streams.GetLastMsg(sessionStream, sessionSubject(from))
	if errors.Is(err, nats.ErrMsgNotFound) || errors.Is(err, nats.ErrStreamNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	var session map[string]json.RawMessage
	if err := json.Unmarshal(stored.Data, &session); err != nil {
		return err
	}
	session["id"] = fmt.Appendf(nil, "%q", to)
	renamed, err := json.Marshal(session)
	if err != nil {
		return err
	}
	if _, err := streams.Publish(sessionSubject(to), renamed); err != nil {
		return err
	}
	return streams.DeleteMsg(sessionStream, stored.Sequence)
}
