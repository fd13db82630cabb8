package interpreter

import (
	"context"
	"slices"
)

// Session is one runner's use of a pool. It is not safe for concurrent use.
// The zero value lists the functions that it is given, and refuses to call them.
type Session struct {
	// Pool is nil unless code is allowed.
	Pool *Pool

	ctx       context.Context
	functions []*Function
	lost      error
}

// Start loads the scripts of the session's functions. It fails if this host may not run
// one, cannot, or has other versions than were planned with. It does nothing if there are none.
func (s *Session) Start() error {
	for i, f := range s.functions {
		isSame := func(other *Function) bool { return other.Script.Text == f.Script.Text && other.Name == f.Name }
		if slices.ContainsFunc(s.functions[:i], isSame) {
			continue
		}
		if err := s.Pool.verify(s.context(), f.Script); err != nil {
			return err
		}
	}
	return nil
}

// Begin starts a stretch of work whose calls end when ctx does, and forgets any earlier loss.
func (s *Session) Begin(ctx context.Context) { s.ctx, s.lost = ctx, nil }

// Lost is nil unless, since Begin, a result was asked for that an interpreter did not live to give.
// Such an error says nothing of the sample, so nothing that was computed from it may be kept.
func (s *Session) Lost() error { return s.lost }

func (s *Session) context() context.Context {
	if s.ctx == nil {
		return context.Background()
	}
	return s.ctx
}
