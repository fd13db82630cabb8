package empirical

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/cointgrid/cointgrid/internal/estimators/switching"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/selection"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// SelectedModel is one of the models that the automated search ranks first.
type SelectedModel struct {
	LR        float64 `json:"lr"`
	DF        int     `json:"df"`
	P         float64 `json:"p_value"`
	Converged bool    `json:"converged"`
	// Vectors has the space of each restricted vector, and Hypothesis says the
	// same as --hypothesis takes it.
	Vectors    [][]string `json:"vectors"`
	Hypothesis string     `json:"hypothesis"`
	Beta       Rows       `json:"beta"`
}

// Selection is the result of the automated search.
type Selection struct {
	Rank        int                  `json:"rank"`
	KeepLevel   float64              `json:"keep_level"`
	Level       float64              `json:"level"`
	Correction  selection.Correction `json:"correction"`
	Searched    int                  `json:"models_searched"`
	Fits        int                  `json:"fits"`
	Unconverged int                  `json:"unconverged"`
	BetaRows    []string             `json:"beta_rows"`
	Models      []SelectedModel      `json:"models"`
}

// Select runs Omtzigt's search, with the vectors that --theory gives, if any.
func (s *Sample) Select(
	ctx context.Context, rank int, theory string, rules selection.Rules, correction selection.Correction,
) (*Selection, error) {
	if err := s.RefuseExtended("select"); err != nil {
		return nil, err
	}
	theory = strings.TrimSpace(theory)
	if !strings.HasPrefix(theory, "[") {
		theory = "[" + theory + "]"
	}
	var vectors formula.Space
	place, err := Decode("--theory", s.quoteNames(theory), &vectors)
	if err = cmp.Or(s.CheckRank(rank, 1), err); err != nil {
		return nil, err
	}
	design, err := selection.NewDesign(s.Model, rank, vectors)
	if err = cmp.Or(err, rules.Check(), setting.At("correction", correction.Check(s.Model))); err != nil {
		return nil, blame(err, "theory", place)
	}
	catalog, errCatalog := selection.NewCatalog(design)
	pValue, errFactor := correction.PValue(s.Fit, rank)
	if err := cmp.Or(errCatalog, errFactor); err != nil {
		return nil, err
	}
	searcher := catalog.NewSearcher(rules)
	searcher.Solver.ExtraStarts = switching.ThoroughStarts
	result, err := searcher.Search(ctx, s.Fit.Canonical(rank), pValue)
	if err != nil {
		return nil, err
	}
	names := s.Model.BetaNames()
	report := &Selection{
		Rank: rank, KeepLevel: rules.Keep, Level: rules.Accept, Correction: correction,
		Searched: catalog.Models(), Fits: result.Fits, Unconverged: result.Unconverged,
		BetaRows: names, Models: []SelectedModel{},
	}
	for _, c := range result.Best {
		beta, err := searcher.Beta(c)
		if err != nil {
			return nil, err
		}
		report.Models = append(report.Models, SelectedModel{
			LR: c.LR, DF: c.DF, P: c.P, Converged: c.Converged,
			Vectors: catalog.Spaces(c, names), Hypothesis: catalog.Hypothesis(c, names), Beta: RowsOf(beta, len(names)),
		})
	}
	if result.Unconverged > 0 {
		s.Notef("%d of the %d restricted fits did not converge, so their statistics may be too high",
			result.Unconverged, result.Fits)
	}
	return report, nil
}

// Print writes the ranking, with each model's vectors under it.
func (s *Selection) Print(p *Page) {
	p.Fact("Rank", "%d", s.Rank)
	p.Fact("Search", "%s, settled by %s", count(s.Searched, "distinct model"), count(s.Fits, "fit"))
	p.Fact("Levels", "%.4g%% to keep a hypothesis, %.4g%% to accept a model", 100*s.KeepLevel, 100*s.Level)
	if s.Correction != selection.Uncorrected {
		p.Fact("Correction", "%s, in the p-values; LR is uncorrected", s.Correction)
	}
	if len(s.Models) == 0 {
		p.Text("Every restricted model is rejected.")
		return
	}
	var rows [][]string
	for i, m := range s.Models {
		label := fmt.Sprintf("%-3d %s", i+1, m.Hypothesis)
		if !m.Converged {
			label += " (not converged)"
		}
		rows = append(rows, []string{label, fmt.Sprintf("%.3f", m.LR), fmt.Sprint(m.DF), PValue(m.P)})
		for j, vector := range m.Beta.transposed() {
			relation := "      " + selection.Sum(vector, s.BetaRows, 4)
			if j >= len(m.Vectors) {
				relation += " (free)"
			}
			rows = append(rows, []string{relation, "", "", ""})
		}
	}
	const caption = "The best models with their relations: most restrictions first, then lowest LR"
	p.Table(caption, []string{"", "LR", "df", "p-value"}, rows)
	p.Text("The p-values take no account of the search. The zeros in a free relation only identify it. " +
		"'vecm fit' gives standard errors, with a model in braces as its --hypothesis.")
}
