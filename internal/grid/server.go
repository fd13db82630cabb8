// Package grid is the coordinator's side of the protocol. A Dispatcher leases
// shards to workers and commits their results; a Server puts it, and a view of
// the study, on the network; a Client reads that view from another process.
// docs/grid.md describes the whole.
package grid

import (
	"fmt"
	"net"
	"strconv"
	"time"

	"golang.org/x/net/netutil"
	"google.golang.org/grpc"

	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// farewell is how long clients get to read the coordinator's last words. Those
// that miss them find them in the join file.
const farewell = time.Second

// Server is a coordinator's listener.
type Server struct {
	// File lets its holder connect.
	File     join.File
	listener net.Listener
	grpc     *grpc.Server
}

// Listen binds an address, as join.SplitAddress reads it, under a new identity.
func Listen(address, advertise string) (*Server, error) {
	host, port, err := join.SplitAddress(address)
	if err != nil {
		return nil, err
	}
	file, identity, err := join.NewIdentity()
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, err)
	}
	s := &Server{File: file, listener: listener, grpc: wire.NewServer(identity, file.Token)}
	if err := s.File.Locate(listener.Addr().(*net.TCPAddr), advertise); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Serve starts to answer calls, and returns. If the listener breaks, the dispatcher's run fails.
func (s *Server) Serve(d *Dispatcher, study Study) {
	gridpb.RegisterGridServiceServer(s.grpc, gridService{dispatcher: d})
	gridpb.RegisterStudyServiceServer(s.grpc, studyService{study: study})
	// Further connections wait in the kernel, and so leave files for the store.
	limited := netutil.LimitListener(s.listener, d.capacity.connections())
	go func() {
		if err := s.grpc.Serve(limited); err != nil {
			d.fail(fmt.Errorf("the listener on %s broke: %w", s.listener.Addr(), err))
		}
	}()
}

// Close lets the calls in progress end, for a moment, and hangs up.
func (s *Server) Close() {
	closed := make(chan struct{})
	go func() {
		s.grpc.GracefulStop()
		close(closed)
	}()
	select {
	case <-closed:
	case <-time.After(farewell):
		// Even Stop waits for a peer that has connected and says nothing.
		go s.grpc.Stop()
	}
	_ = s.listener.Close() // Closed already, unless Serve was never called.
}
