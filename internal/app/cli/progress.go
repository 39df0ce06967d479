package cli

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows a bar on a terminal, once the work has taken long enough to want one.
type progress struct {
	out   io.Writer
	title string
	begun time.Time
	bar   *progressbar.ProgressBar
}

func newProgress(out io.Writer, title string) *progress {
	if !isTerminal(out) {
		out = nil
	}
	return &progress{out: out, title: title, begun: time.Now()}
}

func (p *progress) set(share float64) {
	const steps = 1000
	if p.out == nil || time.Since(p.begun) < 300*time.Millisecond {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.title),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(min(int(share*steps), steps-1)) // a terminal that fails is no reason to stop
}

func (p *progress) done() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
