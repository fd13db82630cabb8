package grid

import (
	"context"
	"errors"
	"net"
	"testing"
	"time"

	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// slowDisk answers only after the time in which a coordinator must be reached.
type slowDisk struct {
	gridpb.UnimplementedStudyServiceServer
}

func (slowDisk) Runs(context.Context, *gridpb.RunsRequest) (*gridpb.RunsResponse, error) {
	time.Sleep(reachTime + time.Second/2)
	return &gridpb.RunsResponse{}, nil
}

func TestConnectTellsABusyCoordinatorFromASuspendedOne(t *testing.T) {
	for name, serves := range map[string]bool{"busy": true, "suspended": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f, identity, err := join.NewIdentity()
			if err != nil {
				t.Fatal(err)
			}
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = listener.Close() }()
			f.Address = listener.Addr().String()
			if serves {
				server := wire.NewServer(identity, f.Token)
				gridpb.RegisterStudyServiceServer(server, slowDisk{})
				go func() { _ = server.Serve(listener) }()
				defer server.Stop()
			}
			client, err := Connect(f)
			if err == nil {
				err = client.Close()
			}
			if serves && err != nil || !serves && !errors.Is(err, ErrUnreachable) {
				t.Errorf("got %v", err)
			}
		})
	}
}
