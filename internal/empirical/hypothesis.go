package empirical

import (
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// expressionSteps is far more than the expressions in a flag need, and takes under a second.
const expressionSteps = 1_000_000

// Decode fills what target points to from the YAML that a flag was given. The
// function that it returns places the setting.Mistakes of a later check in that text.
func Decode(flag, text string, target any) (place func(error) error, err error) {
	var faults document.Faults
	root := document.Read(flag, text, &faults)
	if root != nil {
		budget := formula.Budget(expressionSteps)
		decoder := document.Decoder{Parameters: formula.Values{}, Budget: &budget, Faults: &faults}
		decoder.Decode(root, target)
	}
	return func(err error) error {
		faults.Place(root, err)
		return cli.Usage(faults.Err())
	}, cli.Usage(faults.Err())
}

// stated is a hypothesis as the user typed it.
type stated struct {
	inference.Hypothesis
	place func(error) error
}

func (s *Sample) readHypothesis(text string) (h stated, err error) {
	h.place, err = Decode("--hypothesis", s.quoteNames(text), &h.Hypothesis)
	return h, err
}

func (h stated) blame(err error) error { return blame(err, "hypothesis", h.place) }

// blame rewords the mistakes of a method, whose paths are keys of a study, for
// the command line. Those under key are placed in the YAML of its flag.
func blame(err error, key string, place func(error) error) error {
	var placed error
	for _, m := range setting.Mistakes(err) {
		m.Cause = inFlags.Replace(m.Cause)
		switch {
		case len(m.Path) == 0:
			return cli.Usagef("%s", m.Cause)
		case m.Path[0] != key:
			return cli.Usagef("--%s: %s", strings.ReplaceAll(m.Path[len(m.Path)-1], "_", "-"), m.Cause)
		}
		m.Path = m.Path[1:]
		placed = place(&m)
	}
	return placed
}

// refusal blames --methods for a method that does not apply, unless a setting is at fault.
func refusal(method string, err error) error {
	if len(setting.Mistakes(err)[0].Path) > 0 {
		return err
	}
	return setting.Wrong("methods", "%s: %v", method, err)
}

// Restriction returns a --rank with what a --hypothesis, which may be empty, says of alpha and beta.
func (s *Sample) Restriction(rank int, hypothesis string) (estimators.Restriction, error) {
	free := estimators.Restriction{Rank: rank}
	err := s.CheckRank(rank, 0)
	if err != nil || hypothesis == "" {
		return free, err
	}
	h, err := s.readHypothesis(hypothesis)
	if err != nil {
		return free, err
	}
	if h.Rank != nil {
		return free, h.place(setting.Wrong("rank", "the rank of the estimates is given by --rank"))
	}
	test, err := h.Test(s.Model, &rank, nil)
	if err != nil {
		return free, h.blame(err)
	}
	return test.Null, nil
}
