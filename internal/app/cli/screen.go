package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
)

// screen is the log of `up`, as a few calm lines for a person.
type screen struct {
	mu  sync.Mutex
	out io.Writer
	// troubled lets the news that a trouble has ended through, and keeps routine news out.
	troubled bool
}

func newScreen(out io.Writer) *screen { return &screen{out: out} }

type greeting struct {
	dashboard, broker, kubeconfig string
	demo, unheard                 bool
}

func (s *screen) greet(g greeting) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.out, "Slopewatch is up. Ctrl-C stops it.\n\n  Dashboard  http://%s\n  MQTT       %s\n", g.dashboard, g.broker)
	if g.unheard {
		fmt.Fprintln(s.out, "  Alerts     shown here only; --webhook or --alerts-file sends them on")
	}
	fmt.Fprintf(s.out, "\nIn another terminal, try:\n\n  export KUBECONFIG=%s\n  %s kubectl get slopes\n", shellWord(g.kubeconfig), shellWord(os.Args[0]))
	if g.demo {
		fmt.Fprintf(s.out, "  %s status demo-canal\n", shellWord(os.Args[0]))
	}
	fmt.Fprintln(s.out)
}

func shellWord(word string) string {
	if !strings.ContainsAny(word, " \t'\"$&()*;<>?[]`|") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func (s *screen) say(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(s.out, "%s  %s\n", time.Now().Format(time.TimeOnly), text)
}

func (*screen) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }
func (s *screen) WithGroup(string) slog.Handler                  { return s }
func (s *screen) WithAttrs(attrs []slog.Attr) slog.Handler       { return screenWith{s, attrs} }

func (s *screen) Handle(_ context.Context, record slog.Record) error {
	values := map[string]string{}
	line := record.Message
	record.Attrs(func(a slog.Attr) bool {
		values[a.Key] = plain(a.Value.String())
		line += fmt.Sprintf("; %s: %s", a.Key, values[a.Key])
		return true
	})
	if state, ok := values["state"]; ok {
		s.say(fmt.Sprintf("%-16s  %s  %s", strings.TrimPrefix(values["slope"], "default/"), paint(s.out, v1alpha1.State(state), 8), values["detail"]))
		return nil
	}
	s.mu.Lock()
	s.troubled = s.troubled || record.Level > slog.LevelInfo
	show := s.troubled
	s.mu.Unlock()
	if show {
		s.say(line)
	}
	return nil
}

type screenWith struct {
	*screen
	attrs []slog.Attr
}

func (s screenWith) Handle(ctx context.Context, record slog.Record) error {
	record.AddAttrs(s.attrs...)
	return s.screen.Handle(ctx, record)
}
