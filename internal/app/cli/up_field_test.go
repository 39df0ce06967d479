package cli

import (
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	certutil "k8s.io/client-go/util/cert"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
)

// greet sends a CONNECT of a protocol version, and returns the broker's code.
func greet(t *testing.T, link net.Conn, version byte) byte {
	hello := &packets.ConnectPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Connect}, ProtocolName: "MQTT", ProtocolVersion: version, CleanSession: true, ClientIdentifier: "field"}
	testkit.Check(t, hello.Write(link))
	answer := make([]byte, 4)
	_, err := io.ReadFull(link, answer)
	testkit.Check(t, err)
	return answer[3]
}

func TestTheEmbeddedBrokerWaitsForSlowLinksAndTakesARenewedCertificate(t *testing.T) {
	t.Parallel()
	certFile, keyFile := filepath.Join(t.TempDir(), "tls.crt"), filepath.Join(t.TempDir(), "tls.key")
	renew := func(name string) {
		certificate, key, err := certutil.GenerateSelfSignedCertKey(name, nil, nil)
		testkit.Check(t, err)
		testkit.Check(t, os.WriteFile(certFile, certificate, 0o600))
		testkit.Check(t, os.WriteFile(keyFile, key, 0o600))
	}
	renew("first")
	s := startSite(t, t.TempDir(), "--mqtt-listen-cert-file", certFile, "--mqtt-listen-key-file", keyFile)
	dial := func(delay time.Duration, wantName string) net.Conn {
		plain, err := net.Dial("tcp", s.mqtt)
		testkit.Check(t, err)
		t.Cleanup(func() { _ = plain.Close() })
		time.Sleep(delay)
		link := tls.Client(plain, &tls.Config{InsecureSkipVerify: true}) // the name is checked next
		testkit.Check(t, link.Handshake())
		testkit.Check(t, link.ConnectionState().PeerCertificates[0].VerifyHostname(wantName))
		time.Sleep(delay)
		return link
	}
	if code := greet(t, dial(2500*time.Millisecond, "first"), 4); code != packets.Accepted {
		t.Errorf("a slow logger got code %d", code)
	}
	renew("second")
	if code := greet(t, dial(0, "second"), 5); code != packets.ErrRefusedBadProtocolVersion {
		t.Errorf("MQTT 5 got code %d", code)
	}
	s.waitScreen("it speaks MQTT 5")
	testkit.Check(t, os.WriteFile(keyFile, nil, 0o600))
	dial(0, "second")
	s.waitScreen("the last good one stays in use")

	text, err := os.ReadFile(sample)
	testkit.Check(t, err)
	s.apply(testkit.WriteFile(t, "slope.yaml", strings.Replace(string(text), "name: pz-1,", `name: pz-1, source: {topic: "north bank/pz-1"},`, 1)))
	s.waitStatus("road-cut", func(status *v1alpha1.SlopeStatus) bool {
		return strings.Contains(fmt.Sprint(status.Conditions), "no topic with a space")
	})
}

func TestTheDashboardAnswersOnlyToItsOwnNames(t *testing.T) {
	t.Parallel()
	old := t.TempDir()
	testkit.Check(t, os.WriteFile(filepath.Join(old, "format"), []byte("1\n"), 0o600))
	fresh, earlier := startSite(t, t.TempDir(), "--http-host", "slopes.example"), startSite(t, old)
	for _, c := range []struct {
		site       *site
		host, path string
		want       int
	}{
		{fresh, "localhost:8080", "/", 200}, {fresh, "[::1]:9", "/", 200}, {fresh, "Slopes.Example.:443", "/", 200},
		{fresh, "elsewhere.example", "/", 421}, {fresh, "elsewhere.example", "/healthz", 200}, {earlier, "elsewhere.example", "/", 200},
	} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+c.site.http+c.path, nil)
		testkit.Check(t, err)
		request.Host = c.host
		response, err := http.DefaultClient.Do(request)
		testkit.Check(t, err)
		if _ = response.Body.Close(); response.StatusCode != c.want {
			t.Errorf("%s%s: %s", c.host, c.path, response.Status)
		}
	}
	earlier.waitScreen("--http-host")
}

func TestVersionAndRetentionsLimits(t *testing.T) {
	out, err := command("version")
	testkit.Check(t, err)
	wantText(t, out, "slopewatch")
	_, err = command("up", "--data-dir", t.TempDir(), "--retention", "7d")
	wantError(t, err, "at least 30d")
}
