package join

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"
)

// headStart is how long the first address is tried alone, unless it fails
// sooner. It is the delay that RFC 8305 gives each attempt.
const headStart = 250 * time.Millisecond

// Reach returns an address at which the file's coordinator answers. It tries
// the addresses side by side, and takes the first at which the server shows the
// file's certificate. Nothing but a TLS handshake is sent, so a stranger at one
// of them learns no secret. An error says what happened at each address.
//
// If there is only one address, Reach returns it untried.
func (f File) Reach(ctx context.Context) (string, error) {
	addresses := f.addresses(thisMachine())
	if len(addresses) < 2 {
		return f.Address, nil
	}
	config, err := f.ClientTLS()
	if err != nil {
		return "", err
	}
	return firstToAnswer(ctx, config, addresses)
}

// attempt is the outcome of a handshake at one of several addresses.
type attempt struct {
	index int
	err   error
}

func firstToAnswer(ctx context.Context, config *tls.Config, addresses []string) (string, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	firstsTurn, endFirstsTurn := context.WithTimeout(ctx, headStart)
	defer endFirstsTurn()

	attempts := make(chan attempt, len(addresses))
	for i, address := range addresses {
		go func() {
			if i > 0 {
				<-firstsTurn.Done()
			}
			attempts <- attempt{index: i, err: handshake(ctx, config, address)}
		}()
	}
	failures := make([]string, len(addresses))
	for range addresses {
		a := <-attempts
		if a.err == nil {
			cancel() // before the others' turn comes
			return addresses[a.index], nil
		}
		endFirstsTurn()
		failures[a.index] = fmt.Sprintf("%s: %s", addresses[a.index], plainCause(a.err))
	}
	return "", errors.New(strings.Join(failures, "; "))
}

func handshake(ctx context.Context, config *tls.Config, address string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	dialer := tls.Dialer{Config: config}
	connection, err := dialer.DialContext(ctx, "tcp", address)
	if err == nil {
		_ = connection.Close() // It has served its purpose.
	}
	return err
}

// plainCause words a failed handshake without repeating the address.
func plainCause(err error) string {
	_, noName := errors.AsType[*net.DNSError](err)
	_, stranger := errors.AsType[*tls.CertificateVerificationError](err)
	failure, ofNetwork := errors.AsType[*net.OpError](err)
	switch {
	case noName:
		return "the name does not resolve"
	case stranger:
		return "another server answers"
	case errors.Is(err, context.DeadlineExceeded):
		return "no answer"
	case ofNetwork:
		return failure.Err.Error()
	default:
		return err.Error()
	}
}
