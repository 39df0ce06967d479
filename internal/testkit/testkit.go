// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

// patience is long enough for a loaded machine. A test that passes never waits it out.
const patience = time.Minute

// Eventually waits until check returns nil.
func Eventually(t testing.TB, what string, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s: %v", what, err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// Check ends the test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Root returns the folder of the checkout.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// FieldData returns the path of a real record. The records are other people's work, so they are not in
// the repository. They are in $SLOPEWATCH_FIELD_DATA, or else in shared/field-data beside the checkout
// or a folder above it. The test is skipped if there is no such folder, and fails if that lacks the record.
func FieldData(t testing.TB, name string) string {
	t.Helper()
	folder := cmp.Or(os.Getenv("SLOPEWATCH_FIELD_DATA"), findFieldData())
	if folder == "" {
		t.Skip("there is no folder of real records")
	}
	path := filepath.Join(folder, name)
	_, err := os.Stat(path)
	Check(t, err)
	return path
}

func findFieldData() string {
	for above := Root(); above != filepath.Dir(above); {
		above = filepath.Dir(above)
		folder := filepath.Join(above, "shared", "field-data")
		if _, err := os.Stat(folder); err == nil {
			return folder
		}
	}
	return ""
}

// WriteFile puts text in a new file, and returns its path.
func WriteFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// given holds the addresses handed out, since the system may offer one again before its server is up.
var given sync.Map

// FreeAddress returns a loopback address that was free a moment ago, and never the same one twice.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Check(t, err)
	defer listener.Close()
	if _, again := given.LoadOrStore(listener.Addr().String(), true); again {
		return FreeAddress(t)
	}
	return listener.Addr().String()
}

// Get returns the page at host:port/path, and an error for any answer but 200.
func Get(address string) (string, error) {
	response, err := http.Get("http://" + address)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("%s: %s", response.Status, body)
	}
	return string(body), err
}

// Buffer can be read while another goroutine writes to it.
type Buffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}

// Publisher sends at QoS 1.
type Publisher struct {
	t testing.TB
	paho.Client
}

// NewPublisher connects to a broker.
func NewPublisher(t testing.TB, options *paho.ClientOptions) Publisher {
	t.Helper()
	client := paho.NewClient(options.SetLogger(slog.New(slog.DiscardHandler)))
	Eventually(t, "the broker", func() error {
		token := client.Connect()
		token.Wait()
		return token.Error()
	})
	t.Cleanup(func() { client.Disconnect(0) })
	return Publisher{t, client}
}

// Send returns once the broker has the message.
func (p Publisher) Send(topic, body string) {
	p.t.Helper()
	token := p.Publish(topic, 1, false, body)
	token.Wait()
	Check(p.t, token.Error())
}

// Drain sends, in one message, a recession that ends now and whose steps are small enough to be believed.
func (p Publisher) Drain(topic string, from, to float64) {
	p.t.Helper()
	var records []string
	for at, value := time.Now(), to; value < from; at, value = at.Add(-time.Microsecond), value+2 {
		records = append(records, fmt.Sprintf(`{"time": %q, "value": %g}`, at.Format(time.RFC3339Nano), value))
	}
	p.Send(topic, "["+strings.Join(records, ",")+"]")
}
