package service

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/slopewatch/slopewatch/internal/app/secret"
	"github.com/slopewatch/slopewatch/internal/intake/mqtt"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// BrokerOptions say how to reach an MQTT broker.
type BrokerOptions struct {
	URL, ClientID, Username, PasswordFile string
	TLS                                   TLSFiles
}

// AddFlags registers the --mqtt-* flags that any client needs.
func (o *BrokerOptions) AddFlags(flags *pflag.FlagSet, url, urlHelp string) {
	flags.StringVar(&o.URL, "mqtt-url", url, urlHelp)
	flags.StringVar(&o.Username, "mqtt-username", "", "user name for the broker")
	flags.StringVar(&o.PasswordFile, "mqtt-password-file", "", "file with that user's password")
	o.TLS.addFlags(flags, "mqtt", "the broker")
}

// Config checks the options and reads their files.
func (o *BrokerOptions) Config() (config mqtt.Config, err error) {
	config = mqtt.Config{URL: o.URL, ClientID: o.ClientID, Username: o.Username}
	if err := checkURL("mqtt-url", o.URL, "tcp", "mqtt", "ssl", "tls", "mqtts", "ws", "wss"); err != nil {
		return config, err
	}
	if config.Password, err = secret.File(o.PasswordFile); err != nil {
		return config, fmt.Errorf("--mqtt-password-file: %w", err)
	}
	if o.PasswordFile != "" && o.Username == "" {
		return config, errors.New("--mqtt-password-file needs --mqtt-username")
	}
	config.TLS, err = o.TLS.config("mqtt", o.URL)
	return config, err
}

// StoreOptions say how to reach InfluxDB.
type StoreOptions struct {
	URL, Org, Bucket, TokenFile string
	TLS                         TLSFiles
}

// AddFlags registers the --influxdb-* flags.
func (o *StoreOptions) AddFlags(flags *pflag.FlagSet, urlHelp string) {
	flags.StringVar(&o.URL, "influxdb-url", "", urlHelp)
	flags.StringVar(&o.Bucket, "influxdb-bucket", "slopewatch", "bucket, or database in InfluxDB 1.8 and 3")
	flags.StringVar(&o.Org, "influxdb-org", "", "organization, for InfluxDB 2")
	flags.StringVar(&o.TokenFile, "influxdb-token-file", "", "file with the API token; for InfluxDB 1.8, user:password")
	o.TLS.addFlags(flags, "influxdb", "InfluxDB")
}

// Config checks the options and reads their files.
func (o *StoreOptions) Config() (config influx.Config, err error) {
	config = influx.Config{URL: o.URL, Org: o.Org, Bucket: o.Bucket}
	if err := checkURL("influxdb-url", o.URL, "http", "https"); err != nil {
		return config, err
	}
	if config.Token, err = secret.File(o.TokenFile); err != nil {
		return config, fmt.Errorf("--influxdb-token-file: %w", err)
	}
	config.TLS, err = o.TLS.config("influxdb", o.URL)
	return config, err
}

func checkURL(flag, address string, schemes ...string) error {
	u, err := url.Parse(address)
	switch {
	case address == "":
		return fmt.Errorf("--%s is required", flag)
	case err != nil || u.Host == "" || !slices.Contains(schemes, u.Scheme):
		return fmt.Errorf("--%s must be SCHEME://HOST:PORT, where SCHEME is one of %s", flag, strings.Join(schemes, ", "))
	case u.User != nil:
		return fmt.Errorf("--%s must not hold credentials, which would reach the log; give them in a file", flag)
	}
	return nil
}

// TLSFiles name the certificates for one server.
type TLSFiles struct{ CA, Cert, Key string }

func (f *TLSFiles) addFlags(flags *pflag.FlagSet, prefix, server string) {
	flags.StringVar(&f.CA, prefix+"-ca-file", "", "PEM file of the authority that signed the certificate of "+server+" (default: the system's)")
	flags.StringVar(&f.Cert, prefix+"-cert-file", "", "PEM file of a client certificate for "+server)
	flags.StringVar(&f.Key, prefix+"-key-file", "", "PEM file of that certificate's key")
}

func (f *TLSFiles) config(prefix, address string) (*tls.Config, error) {
	if scheme, _, _ := strings.Cut(address, "://"); *f != (TLSFiles{}) && slices.Contains([]string{"tcp", "mqtt", "ws", "http"}, scheme) {
		return nil, fmt.Errorf("certificates are given, but --%s-url begins with %s://, which is not encrypted", prefix, scheme)
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if f.CA != "" {
		pem, err := os.ReadFile(f.CA)
		if err != nil {
			return nil, fmt.Errorf("--%s-ca-file: %w", prefix, err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("--%s-ca-file: %s holds no PEM certificate", prefix, f.CA)
		}
	}
	if f.Cert == "" && f.Key == "" {
		return config, nil
	}
	if _, err := tls.LoadX509KeyPair(f.Cert, f.Key); err != nil {
		return nil, fmt.Errorf("--%s-cert-file and --%s-key-file: %w", prefix, prefix, err)
	}
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		certificate, err := tls.LoadX509KeyPair(f.Cert, f.Key)
		return &certificate, err
	}
	return config, nil
}
