package study

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/study/document"
	"github.com/cointgrid/cointgrid/internal/surface"
)

// ownCritical is what a method's critical_values say: a value for each level, or where response surfaces are.
type ownCritical struct {
	byLevel  map[float64]float64
	surfaces surfaceSettings
}

// surfaceSettings pick the surfaces of one statistic from a file.
type surfaceSettings struct {
	File  string            `json:"surface" required:"true" short:"true" doc:"A CSV file from 'coordinator surface'."`
	Where map[string]string `json:"where" doc:"The values of its columns that pick one statistic, such as {k: 2}."`
}

// readCritical returns nil if a method is given no critical values, or faulty ones.
func readCritical(d *document.Decoder, node *document.Node) *ownCritical {
	node = d.Resolve(node)
	if node.Empty() {
		return nil
	}
	own, before := &ownCritical{}, len(*d.Faults)
	if node.Kind == formula.Text || node.Get("surface") != nil || node.Get("where") != nil {
		d.Decode(node, &own.surfaces)
	} else {
		d.Decode(node, &own.byLevel)
	}
	if len(*d.Faults) > before {
		return nil
	}
	return own
}

// setCritical gives a method's tests the critical values that it was given, for samples of so many observations.
func (l *loader) setCritical(own *ownCritical, quantities []plan.Quantity, observations int) error {
	if own == nil {
		return nil
	}
	isUsed := false
	for i, q := range quantities {
		if q.Kind != plan.Test || q.ByP {
			continue
		}
		var err error
		if own.byLevel != nil {
			quantities[i].Critical, err = listedCritical(own.byLevel)
		} else {
			quantities[i].Critical, err = l.surfaceCritical(own.surfaces, q, observations)
		}
		if err != nil {
			return err
		}
		isUsed = true
	}
	if !isUsed {
		return errors.New("this method does not decide by comparing a statistic with a fixed value")
	}
	return nil
}

func listedCritical(byLevel map[float64]float64) ([]plan.CriticalValue, error) {
	levels := slices.Sorted(maps.Keys(byLevel))
	if err := probabilities("", levels, 1); err != nil {
		return nil, errors.New("expected a mapping of levels between 0 and 1 to critical values, as in {0.05: 17.95}")
	}
	var critical []plan.CriticalValue
	for _, level := range levels {
		critical = append(critical, plan.CriticalValue{Level: level, Value: byLevel[level]})
	}
	return critical, nil
}

// surfaceCritical evaluates the surfaces of one test. Of a method with several, each takes those with its name.
func (l *loader) surfaceCritical(s surfaceSettings, q plan.Quantity, observations int) ([]plan.CriticalValue, error) {
	tables, err := l.readSurfaces(s.File)
	if err != nil {
		return nil, err
	}
	where := map[string]string{}
	if q.Name != "" && tables[0].Labels["quantity"] != "" {
		where["quantity"] = q.Name
	}
	maps.Copy(where, s.Where)
	table, err := surface.Choose(tables, where)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.File, err)
	}
	critical, err := limit.CriticalValues(table, observations, q.Tail, l.Levels)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.File, err)
	}
	return critical, nil
}

// readSurfaces reads a file once for all cells. Without a study, its path starts from the current folder.
func (l *loader) readSurfaces(name string) ([]surface.Table, error) {
	if l.surfaces[name] != nil {
		return l.surfaces[name], nil
	}
	var raw []byte
	var err error
	if l.source == nil {
		raw, err = readFile(name, datafile.MaxBytes)
	} else {
		_, raw, err = l.source.Beside(name)
	}
	if err != nil {
		return nil, err
	}
	tables, err := surface.Read(string(raw))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if l.surfaces == nil {
		l.surfaces = map[string][]surface.Table{}
	}
	l.surfaces[name] = tables
	return tables, nil
}
