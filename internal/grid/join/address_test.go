package join

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"strings"
	"testing"
)

// No address in this test is dialled.
func TestAddresses(t *testing.T) {
	head := machine{name: "head", ips: []string{"192.0.2.1", "198.51.100.1"}}
	node := machine{name: "node", ips: []string{"192.0.2.2"}}
	bridged := machine{name: "node", ips: []string{"192.0.2.2", "198.51.100.1"}}
	for _, c := range []struct {
		listen, advertise string
		from              machine
		want              string
	}{
		{listen: "::", from: head, want: "127.0.0.1:7 head:7"},
		{listen: "::", from: node, want: "head:7 192.0.2.1:7 198.51.100.1:7"},
		{listen: "::", from: bridged, want: "head:7 192.0.2.1:7 127.0.0.1:7"},
		{listen: "::", advertise: "head-ib", from: head, want: "head-ib:7 127.0.0.1:7"},
		{listen: "::", advertise: "head-ib:0", from: node, want: "head-ib:7 192.0.2.1:7 198.51.100.1:7"},
		{listen: "::", advertise: "gate:9", from: node, want: "gate:9 192.0.2.1:7 198.51.100.1:7"},
		{listen: "192.0.2.1", from: node, want: "192.0.2.1:7"},
		{listen: "192.0.2.1", advertise: "gate", from: node, want: "gate:7 192.0.2.1:7"},
		{listen: "::1", from: head, want: "[::1]:7"},
		{listen: "::1", advertise: "[fd00::2]:9", from: head, want: "[fd00::2]:9 [::1]:7"},
		{listen: "::1", advertise: "fd00::2", from: node, want: "[fd00::2]:7"},
	} {
		var f File
		must(t, f.locate(head, &net.TCPAddr{IP: net.ParseIP(c.listen), Port: 7}, c.advertise))
		got := strings.Join(f.addresses(c.from), " ")
		if got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
	for bad := range strings.SplitSeq("7000,host:port,host:,host:70000,host:-1,a:b:c,http://host:1,two words", ",") {
		_, _, err := SplitAddress(bad)
		if err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

// listenOnLoopback serves TLS with an identity. Without one it accepts connections and says nothing.
func listenOnLoopback(t *testing.T, identity *tls.Config) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for identity != nil {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			received, _ := io.ReadAll(tls.Server(connection, identity))
			_ = connection.Close()
			if len(received) > 0 {
				t.Errorf("a server was sent %q", received)
			}
		}
	}()
	return listener
}

func TestTheCoordinatorIsFoundAmongWrongAddresses(t *testing.T) {
	f, own, err := NewIdentity()
	must(t, err)
	_, foreign, err := NewIdentity()
	must(t, err)
	mute := listenOnLoopback(t, nil).Addr().String()
	stranger := listenOnLoopback(t, foreign).Addr().String()
	coordinator := listenOnLoopback(t, own).Addr().String()

	f.Address, f.Others = mute, []string{stranger, coordinator}
	got, err := f.Reach(t.Context())
	if got != coordinator {
		t.Errorf("reached %q, %v; the coordinator is at %s", got, err, coordinator)
	}

	second := listenOnLoopback(t, foreign).Addr().String()
	f.Address, f.Others = stranger, []string{second}
	_, err = f.Reach(t.Context())
	if err == nil || err.Error() != stranger+": another server answers; "+second+": another server answers" {
		t.Errorf("among strangers: %v", err)
	}

	f.Address = mute
	ctx, cancel := context.WithTimeout(t.Context(), headStart/5)
	defer cancel()
	_, err = f.Reach(ctx)
	if err == nil || !strings.HasPrefix(err.Error(), mute+": no answer; ") {
		t.Errorf("out of time: %v", err)
	}
}
