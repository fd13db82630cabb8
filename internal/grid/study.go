package grid

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cointgrid/cointgrid/internal/aggregate/store"
	"github.com/cointgrid/cointgrid/internal/grid/wire"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/proto/gridpb"
)

// Study is what a running coordinator offers to other commands.
type Study interface {
	plan.Results
	// Status describes a definition, with 0 the one that is running. The grid passes it on unread.
	Status(run int) (json.RawMessage, error)
	// Stop asks for the run to end, and returns at once.
	Stop() error
}

type studyService struct {
	gridpb.UnimplementedStudyServiceServer
	study Study
}

func (s studyService) Status(_ context.Context, request *gridpb.StatusRequest) (*gridpb.StatusResponse, error) {
	text, err := s.study.Status(int(request.GetRun()))
	return &gridpb.StatusResponse{Json: text}, toStatus(err)
}

func (s studyService) Stop(context.Context, *gridpb.StopRequest) (*gridpb.StopResponse, error) {
	return &gridpb.StopResponse{}, toStatus(s.study.Stop())
}

func (s studyService) Runs(context.Context, *gridpb.RunsRequest) (*gridpb.RunsResponse, error) {
	text, err := encode(s.study.Runs())
	if err != nil {
		return nil, toStatus(err)
	}
	builds, err := encode(s.study.Builds())
	return &gridpb.RunsResponse{Json: text, BuildsJson: builds}, toStatus(err)
}

func (s studyService) Plan(_ context.Context, request *gridpb.PlanRequest) (*gridpb.PlanResponse, error) {
	text, err := encode(s.study.Plan(int(request.GetRun())))
	return &gridpb.PlanResponse{Json: text}, toStatus(err)
}

func (s studyService) Stored(_ context.Context, request *gridpb.StoredRequest) (*gridpb.StoredResponse, error) {
	series, err := toSeries(request.GetSeries())
	if err != nil {
		return nil, err
	}
	ranges, err := s.study.Stored(series)
	response := &gridpb.StoredResponse{}
	for _, r := range ranges {
		response.Ranges = append(response.Ranges, wire.FromRange(r))
	}
	return response, toStatus(err)
}

func (s studyService) Read(_ context.Context, request *gridpb.ReadRequest) (*gridpb.ReadResponse, error) {
	series, err := toSeries(request.GetSeries())
	if err != nil {
		return nil, err
	}
	blocks, err := s.study.Read(series, wire.ToRange(request.GetRange()))
	return &gridpb.ReadResponse{Blocks: wire.FromBlocks(blocks)}, toStatus(err)
}

func toSeries(key []byte) (plan.Series, error) {
	if len(key) != len(plan.Series{}) {
		err := status.Errorf(codes.InvalidArgument, "a series has %d bytes, not %d", len(plan.Series{}), len(key))
		return plan.Series{}, err
	}
	return plan.Series(key), nil
}

func encode[T any](value T, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	// Series are derived from the very bytes of processes and methods.
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(value)
	return text.Bytes(), err
}

// toStatus sends the readers of a store that has been closed to the file.
func toStatus(err error) error {
	if errors.Is(err, store.ErrClosed) {
		return status.Error(codes.Unavailable, "the coordinator has ended")
	}
	return err
}
