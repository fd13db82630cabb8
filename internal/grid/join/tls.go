package join

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"time"
)

// serverName stands in for a host name: trust comes from the pinned certificate.
const serverName = "coordinator.cointgrid.invalid"

// NewIdentity returns a file with a new certificate and token, and the server's
// side of it. The private key never leaves memory.
func NewIdentity() (File, *tls.Config, error) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	if err != nil {
		return File{}, nil, err
	}
	template := &x509.Certificate{
		DNSNames: []string{serverName},
		// The key dies with its process; dates would only let a wrong clock lock a node out.
		NotBefore:   time.Unix(0, 0),
		NotAfter:    time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return File{}, nil, err
	}
	f := File{
		State:       Serving,
		Certificate: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
		Token:       rand.Text(),
	}
	return f, &tls.Config{
		Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}},
		MinVersion:   tls.VersionTLS13,
	}, nil
}

// ClientTLS trusts the file's certificate and no other.
func (f File) ClientTLS() (*tls.Config, error) {
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM([]byte(f.Certificate)) {
		return nil, errors.New("the certificate in the join file is damaged")
	}
	return &tls.Config{RootCAs: roots, ServerName: serverName, MinVersion: tls.VersionTLS13}, nil
}
