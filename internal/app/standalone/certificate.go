package standalone

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"time"
)

// identity is a self-signed certificate for loopback that is its own authority, so only a holder
// of its key can pass for either end of a connection.
type identity struct {
	certFile, keyFile string
	certPEM           []byte
}

// newIdentity makes one that lasts for this run.
func (f *Folder) newIdentity(name string) (id identity, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return id, err
	}
	// A site's computer may start with its clock years behind.
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "slopewatch " + name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Unix(0, 0), NotAfter: time.Now().AddDate(100, 0, 0), IsCA: true, BasicConstraintsValid: true,
		KeyUsage:    x509.KeyUsageDigitalSignature | x509.KeyUsageCertSign,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certDER, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return id, err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return id, err
	}
	if _, err := f.subfolder("tls"); err != nil {
		return id, err
	}
	cert, private := "tls/"+name+".crt", "tls/"+name+".key"
	id = identity{f.join(cert), f.join(private), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER})}
	return id, errors.Join(f.write(cert, id.certPEM), f.write(private, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})))
}
