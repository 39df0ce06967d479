package cli

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"testing"

	paho "github.com/eclipse/paho.mqtt.golang"
	certutil "k8s.io/client-go/util/cert"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestOneUpUsesAnothersBrokerOverTLSAndItsInfluxDB(t *testing.T) {
	t.Parallel()
	certificate, key, err := certutil.GenerateSelfSignedCertKey("127.0.0.1", nil, nil)
	testkit.Check(t, err)
	certFile := testkit.WriteFile(t, "tls.crt", string(certificate))
	host := startSite(t, t.TempDir(), "--mqtt-listen-users-file", testkit.WriteFile(t, "users", "field:s3cret\r\n"),
		"--mqtt-listen-cert-file", certFile, "--mqtt-listen-key-file", testkit.WriteFile(t, "tls.key", string(key)))
	store, err := standalone.InfluxDBOf(host.dir)
	testkit.Check(t, err)
	guest := startSite(t, t.TempDir(), "--mqtt-url", "ssl://"+host.mqtt, "--mqtt-ca-file", certFile, "--mqtt-client-id", "guest", "--mqtt-username", "field",
		"--mqtt-password-file", testkit.WriteFile(t, "password", "s3cret\n"), "--influxdb-url", store.URL, "--influxdb-token-file", testkit.WriteFile(t, "token", store.Token()))
	guest.apply(sample)

	trusted := &tls.Config{RootCAs: x509.NewCertPool()}
	trusted.RootCAs.AppendCertsFromPEM(certificate)
	options := paho.NewClientOptions().AddBroker("ssl://" + host.mqtt).SetClientID("logger").SetTLSConfig(trusted).SetUsername("field")
	if token := paho.NewClient(options.SetPassword("wrong")).Connect(); token.Wait() && token.Error() == nil {
		t.Error("the broker took a wrong password")
	}
	testkit.NewPublisher(t, options.SetPassword("s3cret")).Send("slopes/default/road-cut/pz-1", `{"value": 60}`)
	guest.waitStatus("road-cut", inState(v1alpha1.Critical))
	host.waitStored("road-cut", sensors.Piezometer, 1)
	testkit.Check(t, guest.stop(os.Interrupt))
}

func TestTestAlertReportsEachReceiver(t *testing.T) {
	good, bad := testkit.NewWebhook(t), testkit.NewWebhook(t)
	bad.Break(true)
	file := testkit.WriteFile(t, "alerts.yaml", fmt.Sprintf("version: 1\nreceivers: [{name: good, webhook: {url: %q}}, {name: bad, webhook: {url: %q}}]", good.URL, bad.URL))
	out, err := command("test-alert", "--alerts-file", file)
	wantError(t, err, "1 of 2")
	wantText(t, out, "good: delivered", "bad: FAILED: the receiver answered 503")
	good.WaitFor(t, "", "Unknown")
}
