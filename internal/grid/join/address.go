package join

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
)

// SplitAddress reads HOST:PORT, :PORT or HOST. A port that is left out is 0.
func SplitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(address)
	if err != nil {
		host, digits = strings.TrimSuffix(strings.TrimPrefix(address, "["), "]"), "0"
	}
	number, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || !isHost(host) {
		return "", 0, fmt.Errorf("%q is not HOST:PORT, :PORT or HOST, with a port from 0 to 65535", address)
	}
	return host, int(number), nil
}

// isHost accepts a name, an IP address or nothing. A bare number is more likely a port.
func isHost(host string) bool {
	if strings.ContainsAny(host, " /[]") {
		return false
	}
	if strings.Contains(host, ":") {
		_, err := netip.ParseAddr(host)
		return err == nil
	}
	_, err := strconv.Atoi(host)
	return err != nil
}

// machine is a host as it knows itself.
type machine struct {
	name string
	// ips leaves out loopback and link-local addresses, which mean nothing to other hosts.
	ips []string
}

// thisMachine leaves out what the system does not tell.
func thisMachine() machine {
	var m machine
	m.name, _ = os.Hostname()
	interfaces, _ := net.Interfaces()
	for _, each := range interfaces {
		if each.Flags&net.FlagUp == 0 {
			continue
		}
		addresses, _ := each.Addrs()
		for _, address := range addresses {
			network, ok := address.(*net.IPNet)
			if ok && network.IP.IsGlobalUnicast() {
				m.ips = append(m.ips, network.IP.String())
			}
		}
	}
	return m
}

// Locate fills in where a listener is reached. What advertise leaves out, host
// or port, is the listener's. A listener on all interfaces goes by the host's
// name, and offers the address of each interface too.
func (f *File) Locate(listener *net.TCPAddr, advertise string) error {
	return f.locate(thisMachine(), listener, advertise)
}

func (f *File) locate(here machine, listener *net.TCPAddr, advertise string) error {
	host, port, err := SplitAddress(advertise)
	if err != nil {
		return err
	}
	local, public := listener.IP.String(), listener.IP.String()
	var others []string
	if listener.IP.IsUnspecified() {
		local, public, others = "127.0.0.1", cmp.Or(here.name, "localhost"), here.ips
	} else if !listener.IP.IsLoopback() {
		others = []string{local}
	}
	ownPort := strconv.Itoa(listener.Port)
	f.Host = here.name
	f.Address = net.JoinHostPort(cmp.Or(host, public), strconv.Itoa(cmp.Or(port, listener.Port)))
	f.Local = net.JoinHostPort(local, ownPort)
	f.Others = nil
	for _, ip := range others {
		f.Others = append(f.Others, net.JoinHostPort(ip, ownPort))
	}
	return nil
}

// addresses lists what to dial from a host, the most promising first.
func (f File) addresses(here machine) []string {
	all := []string{f.Address}
	if here.name == f.Host && hostOf(f.Address) == f.Host {
		// A laptop often cannot resolve its own name.
		all = []string{f.Local, f.Address}
	} else if here.name == f.Host {
		all = []string{f.Address, f.Local}
	}
	for _, address := range f.Others {
		// An address that this host has itself, as of a container bridge, can only lead here.
		if slices.Contains(here.ips, hostOf(address)) {
			address = f.Local
		}
		all = append(all, address)
	}
	var distinct []string
	for _, address := range all {
		if address != "" && !slices.Contains(distinct, address) {
			distinct = append(distinct, address)
		}
	}
	return distinct
}

func hostOf(address string) string {
	host, _, _ := net.SplitHostPort(address) // A damaged address fails when it is dialled.
	return host
}
