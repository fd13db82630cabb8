package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/datafile"
	"github.com/cointgrid/cointgrid/internal/dgp"
	"github.com/cointgrid/cointgrid/internal/formula"
	"github.com/cointgrid/cointgrid/internal/interpreter"
	"github.com/cointgrid/cointgrid/internal/lanes"
	"github.com/cointgrid/cointgrid/internal/methods/foreign"
	"github.com/cointgrid/cointgrid/internal/random"
	"github.com/cointgrid/cointgrid/internal/setting"
	"github.com/cointgrid/cointgrid/internal/study/document"
)

// scriptKeys name a file of code, for a process or a statistic.
type scriptKeys struct {
	R      string `json:"r" doc:"A file of R, from the study's folder. It runs only with --allow-code."`
	Python string `json:"python" doc:"A file of Python, from the study's folder. It runs only with --allow-code."`
}

func (k scriptKeys) hasScript() bool { return k != scriptKeys{} }

// language is also the key under which mistakes in the file are placed.
func (k scriptKeys) language() interpreter.Language {
	if k.Python != "" {
		return interpreter.Python
	}
	return interpreter.R
}

// scripts is what a loader knows of the study's R and Python. Each function is tried once, in the first cell
// that has it. That finds its faults before anything is queued, and the versions that belong in its definition.
type scripts struct {
	// pool is nil unless code is allowed.
	pool *interpreter.Pool
	// isUntried lets the files be read without that permission.
	isUntried bool

	files           map[scriptUse]*scriptFile
	notes, warnings []string
}

// scriptUse is one function of one file.
type scriptUse struct {
	scriptKeys
	function interpreter.Name
}

type scriptFile struct {
	interpreter.Script
	words []string
	// err is why the file cannot be used in any cell.
	err     error
	isTried bool
	// findings holds what a statistic has returned, by the settings of its call.
	findings map[string]foreign.Finding
}

func (f *scriptFile) mentions(name string) bool {
	_, isThere := slices.BinarySearch(f.words, name)
	return isThere
}

// readScript returns the file that some keys name, and tells the decoder that it mentions the names in it.
func (l *loader) readScript(d *document.Decoder, use scriptUse) *scriptFile {
	f := l.code.files[use]
	if f == nil {
		f = &scriptFile{isTried: l.code.isUntried, findings: map[string]foreign.Finding{}}
		f.Script, f.err = l.readScriptText(use.scriptKeys)
		f.words = f.Words()
		if l.code.files == nil {
			l.code.files = map[scriptUse]*scriptFile{}
		}
		l.code.files[use] = f
	}
	for _, name := range d.Parameters.Names() {
		if f.mentions(name) {
			d.Mention(name)
		}
	}
	return f
}

func (l *loader) readScriptText(k scriptKeys) (interpreter.Script, error) {
	name := cmp.Or(k.Python, k.R)
	s := interpreter.Script{Language: k.language(), File: path.Base(filepath.ToSlash(name))}
	switch {
	case k.R != "" && k.Python != "":
		return s, errors.New("the function is already given by r; keep one of the two")
	case strings.Contains(name, "\n"):
		return s, errors.New("expected the name of a file; the code itself belongs in that file")
	case l.code.pool == nil && !l.code.isUntried:
		return s, fmt.Errorf("%s: %w", s.File, interpreter.ErrNotAllowed)
	}
	_, raw, err := l.source.Beside(name)
	if err != nil {
		return s, err
	}
	text, err := datafile.Text(raw)
	if err != nil {
		return s, fmt.Errorf("%s: %w", name, err)
	}
	s.Text = strings.ReplaceAll(text, "\r\n", "\n")
	return s, s.Check()
}

// try calls a file's function through probe, and the first time records the versions that it has loaded.
func (s *scripts) try(f *scriptFile, probe func(*interpreter.Session)) {
	session := &interpreter.Session{Pool: s.pool}
	probe(session)
	f.err = session.Lost()
	if f.err != nil || f.isTried {
		return
	}
	f.isTried = true
	f.Versions, f.err = s.pool.Versions(context.Background(), f.Script)
	note := fmt.Sprintf("%s runs with %s.", f.File, strings.Join(f.Versions, ", "))
	if f.err == nil && !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

func (s *scripts) warnf(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	if !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// allParameters returns those of a cell, which a function gets whether or not it mentions them.
func allParameters(d *document.Decoder) formula.Values {
	values := formula.Values{}
	for _, name := range d.Parameters.Names() {
		values[name], _ = d.Parameters.Value(name) // readCell has evaluated it
	}
	return values
}

// probeKey keeps what is learnt from trying a function independent of the study's seed.
var probeKey = random.NewKey("probe")

// applyScript puts the file of a process in its settings, so that it travels in the plan.
func (l *loader) applyScript(d *document.Decoder, s *processSettings) error {
	f := l.readScript(d, scriptUse{scriptKeys: s.scriptKeys, function: interpreter.Generate})
	s.Code = &dgp.Code{Script: f.Script, Parameters: allParameters(d)}
	if f.err == nil && !f.isTried {
		process, err := dgp.New(s.Settings, d.Parameters)
		if err != nil {
			return err
		}
		l.code.try(f, func(session *interpreter.Session) { l.code.probeProcess(process, session) })
		s.Code.Script = f.Script
	}
	return setting.At(string(s.language()), f.err)
}

// probeProcess makes one batch twice, and warns of a function whose random numbers are not those that it is given.
func (s *scripts) probeProcess(process *dgp.Process, session *interpreter.Session) {
	process.UseCode(session)
	simulator := process.NewSimulator(probeKey)
	var last [2]lanes.Vec
	for i := range last {
		simulator.Run(1)
		if simulator.Err(0) != nil || simulator.Err(1) != nil {
			return
		}
		last[i] = *simulator.At(0, process.Observations)
	}
	file := process.Code.Script.File
	if last[0][0] != last[1][0] {
		s.warnf(unrepeatable, file, interpreter.Generate)
	} else if haveSameSample(simulator) {
		s.warnf("%s: generate() gives the same sample in every replication; if it sets a seed, remove that", file)
	}
}

const unrepeatable = "%s: %s() gave two results for one seed, so its numbers cannot be repeated, and workers that " +
	"are checked will be refused; keep no state between calls, and use the language's own generator"

// haveSameSample compares the first two lanes.
func haveSameSample(simulator *dgp.Simulator) bool {
	for variable := range simulator.Variables {
		for t := 1; t <= simulator.Observations; t++ {
			x := simulator.At(variable, t)
			if x[0] != x[1] {
				return false
			}
		}
	}
	return true
}
