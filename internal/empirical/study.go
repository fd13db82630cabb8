package empirical

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/bootstrap"
	"github.com/cointgrid/cointgrid/internal/study"
)

// SizeStudy is a study of how often a test rejects in samples from the model as it is
// estimated under the null.
type SizeStudy struct {
	// Hypothesis is YAML, or is empty for the trace test of each rank in turn.
	Hypothesis string
	// Rank is that of a test on alpha or beta, and is otherwise nil.
	Rank    *int
	NoDrift bool
	Level   float64
	Methods Methods
}

// WriteStudy saves the study at a path, and checks it as coordinator will.
func (s *Sample) WriteStudy(path string, size SizeStudy) error {
	const flag = "--write-study"
	if slices.Contains(s.input.Files, "-") {
		return cli.Usagef("%s needs the data in a file, and not on standard input", flag)
	}
	text, err := s.studyText(filepath.Dir(path), size)
	if err != nil {
		return err
	}
	err = s.Save(flag, path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	if err != nil {
		return err
	}
	_, err = study.Load(path, study.Overrides{})
	if err != nil {
		return cli.Usagef("%s: the study was written, but needs a change before it runs:\n%w", flag, err)
	}
	s.Notef("wrote a study of the test's size on data like these; 'coordinator run %s' runs it", path)
	return nil
}

// yamlText builds the lines of a study.
type yamlText struct{ strings.Builder }

// key adds a line, unless the value is empty.
func (y *yamlText) key(name, value string) {
	if value != "" {
		fmt.Fprintf(y, "%s: %s\n", name, value)
	}
}

func yamlList(items []string) string {
	if len(items) == 0 {
		return ""
	}
	var quoted []string
	for _, item := range items {
		quoted = append(quoted, strconv.Quote(item))
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

func yamlString(text string) string {
	if text == "" {
		return ""
	}
	return strconv.Quote(text)
}

// unlessZero writes a value, or nothing for the zero of its type.
func unlessZero[T comparable](value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprint(value)
}

func (s *Sample) studyText(folder string, size SizeStudy) (string, error) {
	// A fitted process has t = 1 after the initial rows, which moves the breaks and their names.
	m := s.Model
	m.Breaks = nil
	for _, t := range s.Model.Breaks {
		m.Breaks = append(m.Breaks, t-m.Lags)
	}
	var y yamlText
	title, hypothesis := "The size of the trace test of each rank", "{rank: =r}"
	if size.NoDrift {
		hypothesis = "{rank: =r, drift: false}"
	}
	if size.Hypothesis != "" {
		title = "The size of the test of " + strings.Join(strings.Fields(size.Hypothesis), " ")
		hypothesis = renameTerms((&flowWriter{isName: s.isName}).rewrite(size.Hypothesis), s.Model, m)
	}
	y.key("title", yamlString(title+" on data like "+s.Data.File))
	y.key("seed", fmt.Sprint(size.Methods.Seed))
	y.key("replications", "1000")
	y.key("levels", fmt.Sprint([]float64{cmp.Or(size.Level, usualLevel)}))
	if size.Hypothesis == "" {
		y.key("grid", "{r: ["+strings.Join(numbers(0, m.P()), ", ")+"]}")
	}
	y.WriteString("null_cells: {}\n\n")
	if err := s.writeProcess(&y, folder, size.Methods.Bootstrap.Errors); err != nil {
		return "", err
	}
	y.key("    hypothesis", "&null-hypothesis "+hypothesis)
	y.WriteString("\n")
	s.writeModel(&y, m, size.Rank)
	y.key("hypothesis", "*null-hypothesis")
	return y.String() + methodsText(size.Methods), nil
}

// renameTerms replaces the names of one model's rows of beta by those of another's.
func renameTerms(hypothesis string, from, to estimators.Model) string {
	var pairs []string
	for i, name := range slices.Backward(from.BetaNames()) {
		if name != to.BetaNames()[i] {
			pairs = append(pairs, name, to.BetaNames()[i])
		}
	}
	return strings.NewReplacer(pairs...).Replace(hypothesis)
}

// processErrors are the errors of the process that go with a bootstrap's. Any other has resampled ones.
var processErrors = map[bootstrap.Scheme]dgp.Distribution{
	bootstrap.Gaussian: "normal", bootstrap.Rademacher: dgp.Wild, bootstrap.WildGaussian: dgp.Wild,
	bootstrap.Mammen: dgp.Mammen,
}

func (s *Sample) writeProcess(y *yamlText, folder string, scheme bootstrap.Scheme) error {
	var files []string
	for _, file := range s.input.Files {
		path, err := pathFrom(folder, file)
		if err != nil {
			return err
		}
		files = append(files, path)
	}
	r := s.request
	y.WriteString("# The process is the model below, estimated from the data with the null imposed.\ndgp:\n  fitted:\n")
	y.key("    data", yamlList(files))
	y.key("    sheet", yamlList(s.input.Sheets))
	y.key("    columns", yamlList(r.Variables))
	y.key("    exogenous", yamlList(r.Exogenous))
	y.key("    weakly_exogenous", yamlList(r.WeaklyExogenous))
	y.key("    restricted", yamlList(r.Restricted))
	var breaks []string
	for _, t := range s.Model.Breaks {
		breaks = append(breaks, s.Data.Period(t-1))
	}
	y.key("    breaks", yamlList(breaks))
	y.key("    from", yamlString(r.From))
	y.key("    until", yamlString(r.Until))
	y.key("    common_days", unlessZero(r.CommonDays))
	y.key("    errors", string(cmp.Or(processErrors[scheme], dgp.Resample))+" # or normal, resample, wild")
	return nil
}

// pathFrom returns the way from a folder to a file, or the whole path if there is none.
func pathFrom(folder, file string) (string, error) {
	from, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	to, err := filepath.Abs(file)
	if err != nil {
		return "", err
	}
	relative, err := filepath.Rel(from, to)
	if err != nil {
		relative = to
	}
	return filepath.ToSlash(relative), nil
}

func (s *Sample) writeModel(y *yamlText, m estimators.Model, rank *int) {
	lags := fmt.Sprint(m.Lags)
	if s.input.LagChoice != "" {
		lags += fmt.Sprintf(" # as %s chose; with lag_choice each sample has its own", s.input.LagChoice)
	}
	y.WriteString("model:\n")
	y.key("  variables", yamlList(m.Variables))
	y.key("  exogenous", yamlList(m.Exogenous))
	y.key("  weakly_exogenous", yamlList(m.WeaklyExogenous))
	y.key("  restricted", yamlList(m.Restricted))
	if m.Breaks != nil {
		y.key("  breaks", strings.ReplaceAll(fmt.Sprint(m.Breaks), " ", ", ")+" # t is 1 after the initial rows")
	}
	y.key("  lags", lags)
	y.key("  deterministic", string(m.Deterministic))
	y.key("  seasons", unlessZero(m.Seasons))
	if rank != nil {
		y.key("  rank", fmt.Sprint(*rank))
	}
}

// methodsText has the asymptotic test first, as a report has.
func methodsText(m Methods) string {
	names := []string{asymptotic}
	for _, name := range m.Names {
		name = strings.TrimSpace(name)
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	var section, y yamlText
	b := m.Bootstrap
	if slices.ContainsFunc(names, isBootstrap) {
		section.key("  draws", fmt.Sprint(b.Draws))
		section.key("  inner_draws", unlessZero(b.InnerDraws))
		section.key("  errors", string(b.Errors))
		section.key("  block_length", unlessZero(b.BlockLength))
	}
	if section.Len() > 0 || slices.Contains(names, "bartlett") {
		section.key("  estimates", string(b.Estimates))
	}
	if section.Len() > 0 {
		y.WriteString("bootstrap:\n" + section.String())
	}
	y.key("methods", "["+strings.Join(names, ", ")+"]")
	return y.String()
}
