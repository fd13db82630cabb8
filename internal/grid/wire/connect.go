package wire

import (
	"context"
	"crypto/subtle"
	"crypto/tls"
	"math"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/experimental"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/tap"

	"github.com/cointgrid/cointgrid/internal/grid/join"
)

const (
	tokenHeader = "authorization"
	tokenScheme = "Bearer "

	// A client notices a dead or suspended coordinator after pingAfter plus
	// pingTimeout. gRPC allows no shorter pingAfter.
	pingAfter   = 10 * time.Second
	pingTimeout = 20 * time.Second
	// forgetAfter is the silence after which the coordinator pings a client, and
	// then waits for its answer. The client's leases have expired long before.
	forgetAfter = 5 * time.Minute

	// window is what a client may send ahead of the coordinator's reading. Left
	// to itself gRPC would let it grow to 16 MiB for each worker.
	window = 64 << 10
	// connectionWindow holds nothing back, since each stream has its own window. A large one is seldom renewed.
	connectionWindow = 16 << 20
)

// NewServer returns a server that speaks TLS and answers only calls that carry the token.
func NewServer(identity *tls.Config, token string) *grpc.Server {
	want := []byte(tokenScheme + token)
	return grpc.NewServer(
		grpc.Creds(credentials.NewTLS(identity)),
		// Unlike an interceptor, a tap runs before any message is read.
		grpc.InTapHandle(func(ctx context.Context, call *tap.Info) (context.Context, error) {
			got := call.Header.Get(tokenHeader)
			if len(got) != 1 || subtle.ConstantTimeCompare([]byte(got[0]), want) != 1 {
				return nil, status.Error(codes.Unauthenticated, "the token is not that of this coordinator's join file")
			}
			return ctx, nil
		}),
		grpc.ConnectionTimeout(pingTimeout),
		grpc.MaxHeaderListSize(8<<10),
		grpc.MaxConcurrentStreams(64),
		grpc.MaxRecvMsgSize(MaxRequest),
		grpc.StaticStreamWindowSize(window),
		grpc.StaticConnWindowSize(connectionWindow),
		experimental.BufferPool(largeBuffers{}),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: forgetAfter, Timeout: forgetAfter}),
		// By default a server hangs up on clients that ping more than once in five minutes.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: pingAfter / 2, PermitWithoutStream: true}),
	)
}

// Dial readies a connection to the coordinator of a join file, at one of the
// file's addresses. The first call on it connects.
func Dial(f join.File, address string) (*grpc.ClientConn, error) {
	config, err := f.ClientTLS()
	if err != nil {
		return nil, err
	}
	return grpc.NewClient("passthrough:///"+address,
		grpc.WithTransportCredentials(credentials.NewTLS(config)),
		grpc.WithPerRPCCredentials(bearer(f.Token)),
		// Clusters set HTTPS_PROXY for the way out, and that proxy reaches no node.
		grpc.WithNoProxy(),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingAfter, Timeout: pingTimeout}),
		// Plans and windows of outcomes exceed the default of 4 MiB.
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
	)
}

type bearer string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{tokenHeader: tokenScheme + string(b)}, nil
}

func (bearer) RequireTransportSecurity() bool { return true }

// Refusal reports whether a call ended in a way that trying again cannot mend.
func Refusal(err error) bool {
	switch status.Code(err) {
	case codes.FailedPrecondition, codes.InvalidArgument, codes.ResourceExhausted,
		codes.Unauthenticated, codes.Unimplemented:
		return true
	default:
		return false
	}
}
