package study

import (
	"slices"

	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/inference"
	"github.com/cointgrid/cointgrid/internal/methods/method"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// defaults are the sections that supply the settings that a method is not given. Any may be nil.
type defaults struct{ model, hypothesis, bootstrap, level *document.Node }

func (l *loader) readDefaults(d *document.Decoder) defaults {
	all := defaults{
		model: d.Resolve(l.Model), hypothesis: d.Resolve(l.Hypothesis), bootstrap: d.Resolve(l.Bootstrap),
		level: document.NodeOf(formula.NumberOf(append(l.Levels, 0.05)[0]), l.root.Place),
	}
	// A method takes only the keys that it knows, so the others are checked here.
	d.Decode(all.model, &method.TestModel{})
	d.Decode(all.hypothesis, &inference.Hypothesis{})
	d.Decode(all.bootstrap, &method.DoubleSettings{})
	l.usage.offer(d, all)
	return all
}

// key is a setting that a study gives.
type key struct {
	// path is the key as a method knows it, such as model.lags or draws.
	path string
	node *document.Node
}

// keysOf lists the keys of a section that have a value. A path starts with the prefix.
func keysOf(d document.Decoder, prefix string, section *document.Node) []key {
	d.Faults = &document.Faults{} // they are reported where the settings are decoded
	section = d.Resolve(section)
	var keys []key
	for i := 0; !section.Empty() && i < len(section.Keys); i++ {
		value := d.Resolve(section.Items[i])
		if !value.Empty() && (value.Kind != formula.List || len(value.Items) > 0) {
			keys = append(keys, key{prefix + section.Keys[i].Text, section.Keys[i]})
		}
	}
	return keys
}

// inheritance says where the settings of a method came from.
type inheritance struct {
	// own keys are given with the method, inherited ones come from the study's sections, and
	// dropped ones stand there too, but the method has no such setting although it might matter.
	own, inherited, dropped []key
}

// fill adds the defaults for the settings that a method has: its model is
// merged with the study's, and its hypothesis replaces the study's.
func (all defaults) fill(
	d *document.Decoder, own *document.Node, fields []document.Field,
) (*document.Node, inheritance) {
	own = withoutNil(*d, own)
	var from inheritance
	from.own = slices.Concat(keysOf(*d, "", own), keysOf(*d, "model.", own.Get("model")))
	var modelKeys, topKeys []string
	for _, field := range fields {
		topKeys = append(topKeys, field.Key)
		var supplied *document.Node
		switch {
		case field.Key == "model":
			modelKeys = document.Keys(field.Type)
			ownModel := withoutNil(*d, d.Resolve(own.Get("model")))
			taken := only(all.model, modelKeys).Filter(func(key string) bool { return ownModel.Get(key) == nil })
			from.inherited = append(from.inherited, keysOf(*d, "model.", taken)...)
			own = own.With("model", ownModel.Over(taken))
		case own.Get(field.Key) != nil:
		case field.Tag.Get("default") == "level":
			supplied = all.level
		case field.Key == "hypothesis":
			supplied = all.hypothesis
			from.inherited = append(from.inherited, keysOf(*d, "hypothesis.", supplied)...)
		default:
			supplied = all.bootstrap.Get(field.Key)
			from.inherited = append(from.inherited, keysOf(*d, "", only(all.bootstrap, []string{field.Key}))...)
		}
		own = own.With(field.Key, supplied)
	}
	from.dropped = all.dropped(d, modelKeys, topKeys)
	return own, from
}

// dropped lists the keys of the study's sections that a method lacks, and
// that a reader of the study could expect to change the method's numbers.
func (all defaults) dropped(d *document.Decoder, modelKeys, topKeys []string) []key {
	// Lags and a rank mean nothing to a method that has none.
	harmless := []string{"lags", "lag_choice", "min_lags", "rank", "first_season"}
	if !slices.Contains(modelKeys, "rank") {
		harmless = append(harmless, "beta")
	}
	lacked := all.model.Filter(func(key string) bool {
		value := d.Value(all.model.Get(key)).String()
		isNeutral := key == "deterministic" && value == "none" || key == "seasons" && (value == "0" || value == "1")
		return !slices.Contains(modelKeys, key) && !slices.Contains(harmless, key) && !isNeutral
	})
	dropped := keysOf(*d, "model.", lacked)
	if slices.Contains(topKeys, "draws") && !slices.Contains(topKeys, "estimates") {
		dropped = append(dropped, keysOf(*d, "", only(all.bootstrap, []string{"estimates"}))...)
	}
	return dropped
}

// withoutNil drops the keys whose expressions give nil, so that the study's
// values apply. A plain null stays, and cancels the study's value.
func withoutNil(d document.Decoder, n *document.Node) *document.Node {
	d.Faults = &document.Faults{} // they are reported where the settings are decoded
	return n.Filter(func(key string) bool {
		value := d.Resolve(n.Get(key))
		return value == nil || value == n.Get(key) || !value.Empty()
	})
}
