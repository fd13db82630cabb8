package empirical

import (
	"context"
	"errors"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/methods"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/replicate"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// ask computes one method on the data, with those of the settings that it has.
// If the method refuses them, the error is marked with cli.Usage.
func ask[Settings any](s *Sample, name string, settings Settings) (method.Analysis, error) {
	definition, err := method.Define(methods.Table, name, settings)
	if err != nil {
		return method.Analysis{}, err
	}
	data := replicate.OnData(s.Data.Names, s.Data.Values, 1)
	index, _, err := data.Add(definition)
	if err != nil {
		return method.Analysis{}, cli.Usage(errors.New(inWordsOfData.Replace(setting.Mistakes(err)[0].Cause)))
	}
	outcome := data.Outcome(context.Background(), index, 1, nil)
	return outcome.Analysis, outcome.Err
}
