package grid

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// reachTime is how long Connect tries. A firewall that drops
// packets gives no other sign.
const reachTime = 3 * time.Second

// answerTime is how long Connect then waits for a coordinator that is busy.
const answerTime = 30 * time.Second

// ErrUnreachable occurs when a coordinator does not answer, or has ended.
var ErrUnreachable = errors.New("cannot reach the coordinator")

// Client is the Study of a coordinator in another process. Its calls have no
// deadline; keepalive pings end those that a dead coordinator leaves open.
type Client struct {
	address    string
	connection *grpc.ClientConn
	service    gridpb.StudyServiceClient
}

var _ Study = (*Client)(nil)

// Connect returns a client once the coordinator of a join file has answered.
func Connect(f join.File) (*Client, error) {
	ctx, cancel := context.WithTimeout(context.Background(), reachTime)
	defer cancel()
	address, err := f.Reach(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w at %w", ErrUnreachable, err)
	}
	connection, err := wire.Dial(f, address)
	if err != nil {
		return nil, err
	}
	c := &Client{address: address, connection: connection, service: gridpb.NewStudyServiceClient(connection)}
	err = c.greet()
	if err != nil {
		_ = c.Close()
		return nil, c.explain(err)
	}
	return c, nil
}

// greet makes a first call. A coordinator that has taken the connection is
// alive, and gets longer to answer: it may be waiting for its disk.
func (c *Client) greet() error {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	unconnected := time.AfterFunc(reachTime, func() {
		if c.connection.GetState() != connectivity.Ready {
			cancel()
		}
	})
	defer unconnected.Stop()
	_, err := c.service.Runs(ctx, &gridpb.RunsRequest{})
	if err != nil && ctx.Err() != nil {
		return status.Error(codes.DeadlineExceeded, "no answer")
	}
	return err
}

// Close hangs up.
func (c *Client) Close() error { return c.connection.Close() }

func (c *Client) explain(err error) error {
	s := status.Convert(err)
	switch s.Code() {
	case codes.OK:
		return nil
	case codes.Unknown: // the store's own error
		return errors.New(s.Message())
	case codes.Unavailable, codes.DeadlineExceeded, codes.Canceled:
		return fmt.Errorf("%w at %s: %s", ErrUnreachable, c.address, s.Message())
	default:
		return fmt.Errorf("the coordinator at %s: %s", c.address, s.Message())
	}
}

// Status returns the coordinator's description of a definition, with 0 the one that is running.
func (c *Client) Status(run int) (json.RawMessage, error) {
	response, err := c.service.Status(context.Background(), &gridpb.StatusRequest{Run: int64(run)})
	return response.GetJson(), c.explain(err)
}

// Stop asks for the run to end, and returns at once.
func (c *Client) Stop() error {
	_, err := c.service.Stop(context.Background(), &gridpb.StopRequest{})
	return c.explain(err)
}

// Runs lists the definitions, the one that is running at the end.
func (c *Client) Runs() (runs []plan.Run, err error) {
	response, err := c.service.Runs(context.Background(), &gridpb.RunsRequest{})
	if err != nil {
		return nil, c.explain(err)
	}
	err = json.Unmarshal(response.GetJson(), &runs)
	return runs, err
}

// Builds lists the programs that have computed for the store. The first release's coordinator names none.
func (c *Client) Builds() (builds []plan.Contribution, err error) {
	response, err := c.service.Runs(context.Background(), &gridpb.RunsRequest{})
	if err != nil || len(response.GetBuildsJson()) == 0 {
		return nil, c.explain(err)
	}
	err = json.Unmarshal(response.GetBuildsJson(), &builds)
	return builds, err
}

// Plan returns the definition with that number.
func (c *Client) Plan(run int) (p *plan.Plan, err error) {
	response, err := c.service.Plan(context.Background(), &gridpb.PlanRequest{Run: int64(run)})
	if err != nil {
		return nil, c.explain(err)
	}
	err = json.Unmarshal(response.GetJson(), &p)
	return p, err
}

// Stored lists the replications that a series holds.
func (c *Client) Stored(series plan.Series) (ranges []plan.Range, err error) {
	response, err := c.service.Stored(context.Background(), &gridpb.StoredRequest{Series: series[:]})
	for _, r := range response.GetRanges() {
		ranges = append(ranges, wire.ToRange(r))
	}
	return ranges, c.explain(err)
}

// Read returns what the series holds within r.
func (c *Client) Read(series plan.Series, r plan.Range) ([]plan.Block, error) {
	request := &gridpb.ReadRequest{Series: series[:], Range: wire.FromRange(r)}
	response, err := c.service.Read(context.Background(), request)
	return wire.ToBlocks(response.GetBlocks()), c.explain(err)
}
