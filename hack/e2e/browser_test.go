//go:build e2e

package e2e

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// browser is a headless Chromium that can reach loopback and nothing else.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) browser {
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(find(t, "chromium")), chromedp.NoSandbox,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return browser{t, ctx}
}

func (b browser) run(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testkit.Check(b.t, chromedp.Do(b.ctx, actions...))
}

func result[T any](b browser, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, action)
	testkit.Check(b.t, err)
	return value
}

// waitFor waits until a script gives text with all the parts in it.
func (b browser) waitFor(script string, parts ...string) {
	b.t.Helper()
	testkit.Eventually(b.t, script, func() error {
		text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
		for _, part := range parts {
			if err == nil && !strings.Contains(text, part) {
				err = fmt.Errorf("%q is not in %s", part, text)
			}
		}
		return err
	})
}

const pageText = "document.body.innerText"

// look checks that a page fits a desk and a phone. With $SLOPEWATCH_SCREENSHOTS set to a folder,
// it saves both there.
func (b browser) look(name, address string, parts ...string) {
	b.t.Helper()
	for width, scheme := range map[int64]string{1200: "light", 375: "dark"} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
		testkit.Check(b.t, err)
		b.run(chromedp.EmulateViewport(width, 700), chromedp.Navigate(address))
		b.waitFor(pageText, parts...)
		b.waitFor("document.documentElement.scrollWidth <= innerWidth", "true")
		b.waitFor("performance.getEntriesByType('resource').every(r => r.name.startsWith(location.origin))", "true")
		if folder := os.Getenv("SLOPEWATCH_SCREENSHOTS"); folder != "" {
			picture := result(b, chromedp.FullScreenshot(100))
			testkit.Check(b.t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), picture, 0o600))
		}
	}
}

func TestTheDashboardInABrowser(t *testing.T) {
	dir, http, mqtt, slopewatch := t.TempDir(), testkit.FreeAddress(t), testkit.FreeAddress(t), inRoot("bin", "slopewatch")
	up := startDaemon(t, slopewatch, "up", "--demo", "--data-dir", dir, "--http-listen", http, "--mqtt-listen", mqtt)
	waitPage(t, http+"/readyz", "ok")
	kubeconfig, b, root := filepath.Join(dir, "kubeconfig"), startBrowser(t), "http://"+http+"/"
	output(t, slopewatch, "kubectl", "--kubeconfig", kubeconfig, "--cache-dir", t.TempDir(), "apply", "-f", "testdata/awkward.yaml")
	logger := testkit.NewPublisher(t, paho.NewClientOptions().AddBroker("tcp://"+mqtt).SetClientID("logger"))
	for hour := 160.0; hour >= 0; hour-- { // a week of simulated creep that speeds up
		for sensor, value := range map[string]float64{"ext-1": 400 * math.Log(200/(hour+40)), "pz-1": 115 + 6*math.Sin(hour/20), "pz-2": 20 - hour/20} {
			logger.Send("slopes/default/long-flat/"+sensor, fmt.Sprintf(`{"time": %d, "value": %.2f}`, time.Now().Unix()-3600*int64(hour), value))
		}
	}

	t.Log("the fleet page follows the storm by itself, the worst first")
	b.run(chromedp.Navigate(root + "?q=simulated"))
	b.waitFor("document.querySelector('a.row')?.innerText", "demo-canal", "Critical", "Close the head gate", "past Critical")
	b.waitFor("document.querySelectorAll('a.row').length", "3")
	b.run(chromedp.Click(chromedp.CSS("a.row")))
	b.waitFor(pageText, "Cross-section", "Water table as declared", "Shear zone", "Recent alerts")

	t.Log("a chart gives its values on hover")
	centre := result(b, chromedp.Evaluate[[2]float64](`(c => (c.scrollIntoView({block: "center"}), [innerWidth / 2, c.getBoundingClientRect().top + 60]))(document.querySelector('.chart[data-unit=kPa]'))`))
	b.run(chromedp.MouseEvent("mouseMoved", centre[0], centre[1]))
	b.waitFor("[...document.querySelectorAll('output')].map(o => o.value)", "1 kPa at 20")

	b.look("fleet", root, "demo-highway-cut", "<script>document.title='taken'</script> & railway")
	b.look("map", root+"map", "Not on the map")
	b.waitFor("document.querySelector('.map').textContent", "demo-canal: Critical", "km")
	b.look("canal", root+"slopes/default/demo-canal", "Critical")
	b.look("highway", root+"slopes/default/demo-highway-cut", "to Warning")
	b.look("forecast", root+"slopes/default/demo-forecast", "How much rain it can take", "simulated weather")
	b.look("long-flat", root+"slopes/default/long-flat?range=7d", "vertical scale ×", "Inverse velocity at ext-1", "crust <b>")
	b.look("vertical-face", root+"slopes/default/vertical-face", "Elevation (ft)", "Anchor")
	b.look("gully", root+"slopes/default/gully", "Plan: offset (m)", "F₃ ÷ F₂", "Fröhlich", "critical height")
	b.look("quarry", root+"slopes/default/quarry", "joint a", "on both joints")
	b.look("missing", root+"slopes/default/nowhere", "No slope named nowhere")
	report := filepath.Join(t.TempDir(), "report.html")
	output(t, inRoot("bin", "kubectl-slopewatch"), "report", "slope/demo-canal", "--kubeconfig", kubeconfig, "--out", report)
	b.look("report", "file://"+report, "Stability of demo-canal", "Critical", "kind: Slope")

	t.Log("the page says when it has lost its server, and when it has it back")
	b.run(chromedp.Navigate(root))
	up.stop(syscall.SIGTERM)
	b.waitFor(pageText, "No contact with Slopewatch")
	up.start()
	b.waitFor("document.getElementById('lost').hidden", "true")
}
