package standalone

import (
	"fmt"
	"log/slog"
	"regexp"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"
)

// brokerLog sends the broker's lines to servers.log, and puts on the screen why it turns a logger away.
type brokerLog struct {
	*zap.SugaredLogger
	fatal  chan error
	screen *slog.Logger

	mu   sync.Mutex
	told map[string]time.Time
}

// rejections turn the broker's words into a cause and the way round it.
var rejections = []struct{ words, cause string }{
	{"unacceptable protocol version of 5", "it speaks MQTT 5, as ChirpStack does from 4.7 on, and the embedded broker only 3.1.1; set it to 3.1.1, or use Mosquitto with --mqtt-url"},
	{"older protocol", "it speaks MQTT 3.1, and the embedded broker only 3.1.1; set it to 3.1.1, or use Mosquitto with --mqtt-url"},
	{"character not supported for MQTT topics", "its topic has a space, which the embedded broker does not take; change the topic, or use Mosquitto with --mqtt-url"},
	{"invalid character in client ID", "its client ID has a space, a dot, * or >, which the embedded broker does not take; change the ID"},
	{"authentication error", "its name or password is not in --mqtt-listen-users-file"},
	{"Publish Violation", "its allow lines in --mqtt-listen-users-file do not cover the topic, so its readings are dropped"},
	{"TLS handshake error", "its TLS handshake failed; it may not trust the certificate, or not use TLS"},
}

// retellAfter keeps a logger that tries every second from filling the screen.
const retellAfter = time.Hour

var clientAddress = regexp.MustCompile(`^\[?([\w.:]+?)\]?:\d+ `)

func (*brokerLog) Noticef(string, ...any) {}
func (*brokerLog) Tracef(string, ...any)  {}

func (l *brokerLog) Errorf(format string, args ...any) {
	l.SugaredLogger.Errorf(format, args...)
	line := fmt.Sprintf(format, args...)
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range rejections {
		if l.screen == nil || !strings.Contains(line, r.words) {
			continue
		}
		from := ""
		if found := clientAddress.FindStringSubmatch(line); found != nil {
			from = found[1]
		}
		for key, at := range l.told {
			if time.Since(at) > retellAfter {
				delete(l.told, key)
			}
		}
		if _, told := l.told[from+r.words]; !told && len(l.told) < 100 {
			l.told[from+r.words] = time.Now()
			l.screen.Warn("the broker has refused a client or its message", "from", from, "cause", r.cause)
		}
	}
}

func (l *brokerLog) Fatalf(format string, args ...any) {
	l.Errorf(format, args...)
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
