package join

import (
	"fmt"
	"net"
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
	_, allDigits := strconv.Atoi(host)
	ip, _, _ := strings.Cut(host, "%")
	if err != nil || allDigits == nil || strings.ContainsAny(host, " /[]") || strings.Contains(host, ":") && net.ParseIP(ip) == nil {
		return "", 0, fmt.Errorf("%q is not HOST:PORT, :PORT or HOST, with a port from 0 to 65535", address)
	}
	return host, int(number), nil
}

// Locate fills in where a listener is reached. What advertise leaves out, host
// or port, is the listener's; a listener on all interfaces goes by the host's name.
func (f *File) Locate(listener *net.TCPAddr, advertise string) error {
	host, port, err := SplitAddress(advertise)
	if err != nil {
		return err
	}
	if f.Host, err = os.Hostname(); err != nil {
		return err
	}
	local, public := listener.IP.String(), listener.IP.String()
	if listener.IP.IsUnspecified() {
		local, public = "127.0.0.1", f.Host
	}
	if host == "" {
		host = public
	}
	if port == 0 {
		port = listener.Port
	}
	f.Address = net.JoinHostPort(host, strconv.Itoa(port))
	f.Local = net.JoinHostPort(local, strconv.Itoa(listener.Port))
	return nil
}

// Addresses lists what to dial from this host, the most promising first.
func (f File) Addresses() []string {
	if here, err := os.Hostname(); err != nil || here != f.Host || f.Local == "" {
		return []string{f.Address}
	}
	if host, _, _ := net.SplitHostPort(f.Address); host == f.Host {
		// A laptop often cannot resolve its own name.
		return slices.Compact([]string{f.Local, f.Address})
	}
	return slices.Compact([]string{f.Address, f.Local})
}
