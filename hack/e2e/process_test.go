//go:build e2e

package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func inRoot(parts ...string) string {
	return filepath.Join(append([]string{testkit.Root()}, parts...)...)
}

// find looks in /usr/sbin too, where Debian puts Mosquitto.
func find(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		if path, err = exec.LookPath("/usr/sbin/" + program); err != nil {
			t.Fatalf("%s is not installed; .ci/run lists the packages", program)
		}
	}
	return path
}

func output(t testing.TB, program string, args ...string) string {
	t.Helper()
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, out)
	}
	return string(out)
}

// daemon is a process that a test can stop and start again.
type daemon struct {
	t       testing.TB
	command []string
	log     testkit.Buffer
	process *os.Process
	wait    func() error
}

func startDaemon(t testing.TB, command ...string) *daemon {
	d := &daemon{t: t, command: command}
	d.start()
	t.Cleanup(func() {
		if d.stop(os.Kill); t.Failed() {
			log := d.log.String()
			t.Logf("the end of the log of %s:\n%s", filepath.Base(command[0]), log[max(0, len(log)-3000):])
		}
	})
	return d
}

func (d *daemon) start() {
	cmd := exec.Command(d.command[0], d.command[1:]...)
	cmd.Stdout, cmd.Stderr = &d.log, &d.log
	testkit.Check(d.t, cmd.Start())
	d.process, d.wait = cmd.Process, sync.OnceValue(cmd.Wait)
}

func (d *daemon) stop(signal os.Signal) {
	_ = d.process.Signal(signal)
	_ = d.wait()
}

// waitPage waits until a page holds some text.
func waitPage(t testing.TB, address, text string) {
	t.Helper()
	testkit.Eventually(t, address, func() error {
		page, err := testkit.Get(address)
		if err == nil && !strings.Contains(page, text) {
			err = fmt.Errorf("%q is not in %.600s", text, page)
		}
		return err
	})
}

func port(address string) string {
	_, number, _ := net.SplitHostPort(address)
	return number
}
