package empirical

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/datafile/derived"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// isName reports whether a text names a series in use, in any letter case.
func (s *Sample) isName(text string) bool {
	return slices.ContainsFunc(s.Data.Names, func(name string) bool { return strings.EqualFold(name, text) })
}

// spell cuts lists at their commas, and writes each name as the model does, since
// --columns takes any letter case.
func (s *Sample) spell(lists []string) (spelled []string) {
	for _, list := range lists {
		for _, name := range derived.Split(list, s.isName) {
			if !s.isName(name) {
				name = derived.Unquote(name)
			}
			i := slices.IndexFunc(s.Model.Variables, func(other string) bool { return strings.EqualFold(other, name) })
			if i >= 0 && !slices.Contains(s.Model.Variables, name) {
				name = s.Model.Variables[i]
			}
			spelled = append(spelled, name)
		}
	}
	return spelled
}

// variables finds the names that a flag gives. None stands for all.
func (s *Sample) variables(flag string, lists []string) ([]int, error) {
	return s.among(flag, "variable", lists, s.Model.Variables)
}

// among is variables for any valid names.
func (s *Sample) among(flag, kind string, lists, valid []string) ([]int, error) {
	names := s.spell(lists)
	if len(names) == 0 {
		names = valid
	}
	indices, err := setting.Indices(kind, names, valid)
	if err != nil {
		return nil, cli.Usagef("%s: %s", flag, setting.Mistakes(err)[0].Cause)
	}
	return indices, nil
}

// list writes names as --columns takes them.
func list(names []string) string {
	items := slices.Clone(names)
	for i, name := range names {
		if len(derived.Split(name, func(string) bool { return false })) > 1 {
			items[i] = `"` + name + `"`
		}
	}
	return strings.Join(items, ", ")
}

// vectorKeys are the keys of a hypothesis or a method under which sums of names stand.
var vectorKeys = []string{"known", "beta", "alpha", "vectors", "theory"}

// quoteNames gives the YAML of a flag with quotes round the names in its vectors that
// are not plain words, such as BMW.DE, since a sum needs them. Text that has no such
// name, or is not YAML, stays as it is, so that mistakes keep their places.
func (s *Sample) quoteNames(text string) string {
	w := flowWriter{isName: s.isName}
	rewritten := w.rewrite(text)
	if !w.quoted {
		return text
	}
	return rewritten
}

// flowWriter writes YAML again on one line, with the names in its vectors in quotes.
type flowWriter struct {
	isName func(string) bool
	// quoted tells that some name got quotes.
	quoted bool
}

func (w *flowWriter) rewrite(text string) string {
	var faults document.Faults
	root := document.Read("", text, &faults)
	if root == nil || len(faults) > 0 {
		return text
	}
	return w.node(root, root.Kind == formula.List)
}

func (w *flowWriter) node(n *document.Node, inVector bool) string {
	var items []string
	switch n.Kind {
	case formula.List:
		for _, item := range n.Items {
			items = append(items, w.node(item, inVector))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case formula.Mapping:
		for i, key := range n.Keys {
			items = append(items, w.node(key, false)+": "+w.node(n.Items[i], slices.Contains(vectorKeys, key.Text)))
		}
		return "{" + strings.Join(items, ", ") + "}"
	case formula.Text:
		text := n.Text
		if inVector && !strings.HasPrefix(text, "=") {
			text = derived.QuoteNames(text, w.isName)
		}
		w.quoted = w.quoted || text != n.Text
		if n.Quoted || strings.ContainsAny(text, ",[]{}:#'\"\n") {
			return strconv.Quote(text)
		}
	}
	return n.Text
}
