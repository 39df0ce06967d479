//go:build e2e

package e2e

import (
	"fmt"
	"io"
	"mime/quotedprintable"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/crypto/bcrypt"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// startPostfix starts one that keeps mail for example.test in a folder, and relays none. It needs root.
func startPostfix(t *testing.T) (address string, mail func() string) {
	if os.Getuid() != 0 {
		t.Skip("Postfix starts only as root")
	}
	dir, err := os.MkdirTemp("", "postfix") // which its own user must be able to enter
	testkit.Check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	address = testkit.FreeAddress(t)
	for name, text := range map[string]string{
		"main.cf": fmt.Sprintf("compatibility_level = 3.6\nqueue_directory = %s/queue\ndata_directory = %[1]s/data\nmaillog_file = %[1]s/log\nmaillog_file_prefixes = %[1]s\n"+
			"myhostname = mail.example.test\nmydestination =\ninet_interfaces = 127.0.0.1\ninet_protocols = ipv4\nalias_maps =\ndefault_transport = error\nsmtpd_peername_lookup = no\n"+
			"virtual_mailbox_domains = example.test\nvirtual_mailbox_base = %[1]s/mail\nvirtual_mailbox_maps = static:box/\nvirtual_uid_maps = static:65534\nvirtual_gid_maps = static:65534\n", dir),
		"master.cf": address + " inet n - n - - smtpd\ncleanup unix n - n - 0 cleanup\nqmgr unix n - n 300 1 qmgr\nrewrite unix - - n - - trivial-rewrite\n" +
			"bounce unix - - n - 0 bounce\ndefer unix - - n - 0 bounce\nerror unix - - n - - error\nvirtual unix - n n - - virtual\nanvil unix - - n - 1 anvil\n" +
			"proxymap unix - - n - - proxymap\npostlog unix-dgram n - n - 1 postlogd\n",
	} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	output(t, "install", "-d", "-m", "755", dir, dir+"/queue")
	output(t, "install", "-d", "-o", "65534", dir+"/mail")
	output(t, find(t, "postfix"), "-c", dir, "start")
	t.Cleanup(func() { _ = exec.Command(find(t, "postfix"), "-c", dir, "abort").Run() })
	testkit.Eventually(t, "Postfix", func() error {
		connection, err := net.Dial("tcp", address)
		if err != nil {
			return err
		}
		return connection.Close()
	})
	return address, func() (all string) {
		names, _ := filepath.Glob(dir + "/mail/box/new/*")
		for _, name := range names {
			text, _ := os.ReadFile(name)
			_, body, _ := strings.Cut(string(text), "\n\n")
			plain, _ := io.ReadAll(quotedprintable.NewReader(strings.NewReader(body)))
			all += string(plain)
		}
		return all
	}
}

func startLoginProxy(t *testing.T, address, upstream string) {
	hash, err := bcrypt.GenerateFromPassword([]byte("secret"), bcrypt.MinCost)
	testkit.Check(t, err)
	nowhere := "http://" + testkit.FreeAddress(t)
	startDaemon(t, inRoot("bin", "tools", "oauth2-proxy"), "--http-address", address, "--upstream", "http://"+upstream, "--skip-auth-route=^/ack/",
		"--htpasswd-file", testkit.WriteFile(t, "htpasswd", "engineer:"+string(hash)), "--cookie-secret=0123456789abcdef", "--cookie-secure=false", "--email-domain=*",
		"--provider=oidc", "--client-id=none", "--client-secret=none", "--skip-oidc-discovery", "--oidc-issuer-url", nowhere, "--login-url", nowhere, "--redeem-url", nowhere, "--oidc-jwks-url", nowhere)
	waitPage(t, address+"/ping", "OK")
}

func statusOfPage(t *testing.T, address string) int {
	response, err := http.Get(address)
	testkit.Check(t, err)
	defer response.Body.Close()
	return response.StatusCode
}

func TestACriticalThatNobodyAnswersReachesAPerson(t *testing.T) {
	const duty, chief, director = "+15555550101", "+15555550102", "+15555550103"
	dir, inside, outside, slopewatch := t.TempDir(), testkit.FreeAddress(t), testkit.FreeAddress(t), inRoot("bin", "slopewatch")
	smtp, mail := startPostfix(t)
	phones, broker := testkit.NewTwilio(t), testkit.FreeAddress(t)
	startDaemon(t, find(t, "mosquitto"), "-c", testkit.WriteFile(t, "mosquitto.conf", "listener "+port(broker)+" 127.0.0.1\nallow_anonymous true\n"))
	file := testkit.WriteFile(t, "alerts.yaml", fmt.Sprintf(`version: 1
acknowledge: {url: "http://%s"}
receivers:
  - {name: office, email: {server: %q, tls: none, from: slopes@example.test, to: [duty@example.test]}}
  - {name: duty, sms: %s}
  - {name: chief, escalateAfter: 8s, voice: %s}
  - {name: director, escalateAfter: 1h, sms: %s}
`, outside, smtp, phones.Receiver(duty), phones.Receiver(chief), phones.Receiver(director)))
	up := startDaemon(t, slopewatch, "up", "--data-dir", dir, "--http-listen", inside, "--mqtt-url", "tcp://"+broker, "--mqtt-publish-state", "--alerts-file", file)
	startLoginProxy(t, outside, inside)
	waitPage(t, inside+"/readyz", "ok")
	sample, err := os.ReadFile(inRoot("config", "samples", "slope.yaml"))
	testkit.Check(t, err)
	kubeconfig := "--kubeconfig=" + filepath.Join(dir, "kubeconfig")
	output(t, slopewatch, "kubectl", kubeconfig, "--cache-dir", t.TempDir(), "apply", "-f", testkit.WriteFile(t, "slope.yaml",
		string(sample)+"  site: {asset: Highway 50, timeZone: America/Denver, latitude: 39.6, longitude: -106.2}\n  actions: {critical: Close both lanes.}\n"))
	waitPage(t, inside+"/slopes/default/road-cut", "Unknown")
	var watcher testkit.Buffer
	siren := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + broker).SetClientID("siren"))
	siren.Connect().Wait()
	defer siren.Disconnect(0)
	siren.Subscribe("slopewatch/watcher/#", 1, func(_ paho.Client, m paho.Message) { _, _ = watcher.Write(m.Payload()) }).Wait()
	waitFor := func(what string, text func() string, part string) {
		t.Helper()
		testkit.Eventually(t, what, func() error {
			if !strings.Contains(text(), part) {
				return fmt.Errorf("%q is not in %s", part, text())
			}
			return nil
		})
	}
	waitFor("the watcher's topic", watcher.String, "true")

	t.Log("a Critical goes unanswered, and escalates across a kill -9")
	began := time.Now()
	testkit.NewPublisher(t, paho.NewClientOptions().AddBroker("tcp://"+broker).SetClientID("logger")).Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	phones.WaitFor(t, duty, "road-cut is Critical. Close both lanes.")
	waitFor("the mail", mail, "Acknowledge: ")
	waitPage(t, inside+"/slopes/default/road-cut/journal.csv", "taken by office")
	up.stop(os.Kill)
	waitFor("the last will", watcher.String, `true}{"watching":false`)
	up.start()
	if phones.WaitFor(t, chief, "Critical, and nobody has answered. Close both lanes."); time.Since(began) < 7*time.Second {
		t.Error("it escalated early")
	}

	t.Log("the link works through the proxy with no login, once, and a scanner's visit does nothing")
	link, page := regexp.MustCompile(`http://\S+/ack/\S+`).FindString(mail()), "http://"+outside+"/slopes/default/road-cut"
	for address, want := range map[string]int{link: http.StatusOK, link[:len(link)-1]: http.StatusForbidden, page: http.StatusForbidden} {
		if got := statusOfPage(t, address); got != want {
			t.Errorf("%s answers %d, want %d", address, got, want)
		}
	}
	b := startBrowser(t)
	b.look("link", link, "Acknowledge this alert", "Close both lanes", "escalated to chief")
	b.run(chromedp.EmulateViewport(375, 700), chromedp.SendKeys(chromedp.CSS("[name=by]"), "<i>night</i> engineer"),
		chromedp.SendKeys(chromedp.CSS("[name=note]"), "Lanes closed."), chromedp.Click(chromedp.CSS("button")))
	b.waitFor(pageText, "Acknowledged by <i>night</i> engineer", "Critical")
	waitPage(t, inside+"/slopes/default/road-cut/journal.csv", "Lanes closed.")
	up.stop(os.Kill)
	up.start()
	waitPage(t, inside+"/slopes/default/road-cut", "Acknowledged by")
	b.look("link-used", link, "Already acknowledged")

	t.Log("behind the login, the journal shows it all")
	b.run(chromedp.Navigate(page), chromedp.SendKeys(chromedp.CSS("[name=username]"), "engineer"), chromedp.SendKeys(chromedp.CSS("[name=password]"), "secret\r"))
	b.waitFor(pageText, "Cross-section")
	output(t, slopewatch, "silence", "road-cut", "--for=2h", "--by=site agent", "--note=Drilling.", kubeconfig)
	b.look("journal", page, "BelowCritical was taken by duty", "BelowCritical was taken by office", "passed to chief", "Escalated was taken by chief",
		"acknowledged by the alert's link: Lanes closed.", "America/Denver", "by site agent: Drilling.")
	report := filepath.Join(t.TempDir(), "period.html")
	output(t, slopewatch, "report", "slope/road-cut", "--from", time.Now().AddDate(0, 0, -2).Format(time.DateOnly), "--data-dir", dir, "--out", report, kubeconfig)
	b.look("period", "file://"+report, "Monitoring of road-cut", "Lanes closed.")
	if len(phones.Sent(director)) > 0 {
		t.Error("it went further than was due")
	}
}
