package study

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/study/document"
)

// usage finds the settings of a study that are not used, over all its cells.
type usage struct {
	// offered holds the keys of the sections that methods inherit, and used the paths of those that some method uses.
	offered []key
	used    map[string]bool
	// mentioned holds the names in all expressions, equations and formulas.
	mentioned map[string]bool
	// remarks has the names of the methods that each remark is about.
	remarks map[remark][]string
}

// remark is a warning about a key at a line. The names of some methods take the place of its %s.
type remark struct {
	line int
	text string
}

func newUsage() *usage {
	return &usage{used: map[string]bool{}, mentioned: map[string]bool{}, remarks: map[remark][]string{}}
}

func (u *usage) mention(name string) { u.mentioned[name] = true }

// offer notes the keys of one cell's sections.
func (u *usage) offer(d *document.Decoder, all defaults) {
	keys := slices.Concat(
		keysOf(*d, "model.", all.model),
		keysOf(*d, "hypothesis.", all.hypothesis),
		keysOf(*d, "", all.bootstrap),
	)
	for _, k := range keys {
		if !hasPath(u.offered, k.path) {
			u.offered = append(u.offered, k)
		}
	}
}

func hasPath(keys []key, path string) bool {
	return slices.ContainsFunc(keys, func(k key) bool { return k.path == path })
}

// note takes what a method has made of its keys. It has said that those with the ignored paths play no part.
func (u *usage) note(c *call, ignored []string) {
	isIgnored := func(k key) bool {
		section, _, _ := strings.Cut(k.path, ".")
		return slices.Contains(ignored, k.path) || slices.Contains(ignored, section)
	}
	for _, k := range c.inherited {
		switch {
		case !isIgnored(k):
			u.used[k.path] = true
		case k.path == "estimates":
			u.remark(c, k, "bootstrap.estimates is not used by %s")
		case k.path == "model.lag_choice":
			u.remark(c, k, "model.lag_choice is not used by %s")
		}
		if k.path == "model.lag_choice" && hasPath(c.own, "model.lags") && !isIgnored(k) {
			u.remark(c, k, "model.lag_choice also applies to %s, whose own lags are then the most that are tried; "+
				"lag_choice: null in a method's model fixes its order")
		}
	}
	for _, k := range c.own {
		if isIgnored(k) {
			u.remark(c, k, k.path+" plays no part in %s, given its other settings")
		}
	}
	for _, k := range c.dropped {
		u.remark(c, k, inSection(k.path)+" is not used by %s")
	}
}

func (u *usage) remark(c *call, k key, text string) {
	r := remark{k.node.Line, text}
	if !slices.Contains(u.remarks[r], c.Name) {
		u.remarks[r] = append(u.remarks[r], c.Name)
	}
}

// inSection is the path of a key from the top of the study.
func inSection(path string) string {
	if strings.Contains(path, ".") {
		return path
	}
	return "bootstrap." + path
}

// namesIn lists the names that a section defines. It may be nil.
func namesIn(section string, n *document.Node) []key {
	var names []key
	for i := 0; n != nil && i < len(n.Keys); i++ {
		names = append(names, key{section + "." + n.Keys[i].Text, n.Keys[i]})
	}
	return names
}

// warnings lists what is not used, in the order of the file. The named values are parameters or statistics.
func (u *usage) warnings(named []key) []string {
	all := map[remark]bool{}
	for r, names := range u.remarks {
		all[remark{r.line, fmt.Sprintf(r.text, strings.Join(names, ", "))}] = true
	}
	for _, k := range u.offered {
		if !u.used[k.path] {
			all[remark{k.node.Line, inSection(k.path) + " is used by no method"}] = true
		}
	}
	for _, k := range named {
		if !u.mentioned[k.node.Text] {
			all[remark{k.node.Line, k.path + " is used by nothing"}] = true
		}
	}
	var warnings []string
	for _, r := range slices.SortedFunc(maps.Keys(all), compareRemarks) {
		warnings = append(warnings, fmt.Sprintf("line %d: %s", r.line, r.text))
	}
	return warnings
}

func compareRemarks(a, b remark) int {
	if a.line != b.line {
		return a.line - b.line
	}
	return strings.Compare(a.text, b.text)
}

// flagWarnings is warnings for settings that come from flags. Those always give the model's variables and lags.
func (u *usage) flagWarnings() []string {
	for _, path := range []string{"model.variables", "model.lags", "model.deterministic", "model.first_season"} {
		u.used[path] = true
	}
	var warnings []string
	for _, warning := range u.warnings(nil) {
		_, text, _ := strings.Cut(warning, ": ")
		warnings = append(warnings, text)
	}
	return warnings
}

// flagOf names the flag of vecm that gives a key of the model.
func flagOf(key string) string {
	if key == "variables" {
		return "--columns"
	}
	return "--" + strings.ReplaceAll(key, "_", "-")
}
