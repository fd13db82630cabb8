package document

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/cointgrid/cointgrid/internal/formula"
)

// The limits on a file.
const (
	MaxBytes = 1 << 20
	MaxDepth = 32
	MaxKeys  = 2000
	// MaxNodes counts what an alias stands for each time it is used.
	MaxNodes = 200_000
)

type reader struct {
	file    *File
	faults  *Faults
	anchors map[string]ast.Node
	nodes   int
}

// Read parses YAML. It returns nil if the faults leave nothing to go on with.
func Read(name, text string, faults *Faults) (root *Node) {
	// Text that was pasted from a web page or a PDF has no-break spaces.
	text = strings.ReplaceAll(text, "\u00a0", " ")
	r := &reader{file: &File{name, strings.Split(text, "\n")}, faults: faults, anchors: map[string]ast.Node{}}
	start := Place{File: r.file, Line: 1, Column: 1}
	defer func() {
		if recover() != nil {
			faults.Add(start, "this is not valid YAML")
			root = nil
		}
	}()
	if len(text) > MaxBytes {
		faults.Add(start, "the file is larger than the limit of %d bytes", MaxBytes)
		return nil
	}
	tokens := lexer.Tokenize(text)
	if !r.withinLimits(tokens) {
		return nil
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if r.tabs(tokens, err != nil) {
		return nil
	}
	if err != nil {
		r.syntax(err)
		return nil
	}
	root = &Node{Place: start}
	for _, doc := range parsed.Docs {
		_, isDirective := doc.Body.(*ast.DirectiveNode)
		switch {
		case doc.Body == nil || isDirective:
		case root.Empty():
			root = r.node(doc.Body, "", 0)
		default:
			faults.Add(r.place(doc.Body.GetToken(), ""), "a second document starts here; a file holds one")
		}
	}
	if r.nodes > MaxNodes {
		return nil
	}
	return root
}

func (r *reader) place(t *token.Token, key string) Place {
	if t == nil || t.Position == nil {
		return Place{File: r.file, Line: 1, Column: 1, Key: key}
	}
	return Place{File: r.file, Line: max(t.Position.Line, 1), Column: max(t.Position.Column, 1), Key: key}
}

// withinLimits runs before the parser, whose time grows with the square of the
// depth and of the number of keys.
func (r *reader) withinLimits(tokens token.Tokens) bool {
	brackets, onLine, line, keys := 0, 0, 0, 0
	for i, t := range tokens {
		if t.Position.Line != line {
			line, onLine = t.Position.Line, 0
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType:
			onLine++
		case token.MappingValueType:
			keys++
		}
		if brackets+onLine > MaxDepth || i > 2*MaxNodes || keys > 5*MaxKeys {
			const cause = "the file is past the limits of %d levels of nesting, %d keys and %d values"
			r.faults.Add(r.place(t, ""), cause, MaxDepth, 5*MaxKeys, MaxNodes)
			return false
		}
	}
	return true
}

var tabbed = regexp.MustCompile(`^ *\t\s*[^\s#]`)

// tabs reports indentation by tabs. The parser takes some for spaces, so a key
// or an item behind one is refused even if the file could be parsed.
func (r *reader) tabs(tokens token.Tokens, unparsed bool) (found bool) {
	structural := map[int]bool{}
	for _, t := range tokens {
		if t.Type == token.MappingValueType || t.Type == token.SequenceEntryType {
			structural[t.Position.Line] = true
		}
	}
	for i, line := range r.file.lines {
		if tabbed.MatchString(line) && (unparsed || structural[i+1]) {
			at := Place{File: r.file, Line: i + 1, Column: strings.Index(line, "\t") + 1}
			r.faults.Add(at, "the line is indented with a tab, and YAML allows only spaces")
			return true
		}
	}
	return false
}

// slips explain a syntax error by the line that it is on. The first that matches counts.
var slips = []struct {
	line   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile("^ *```"), "delete the lines of backticks round the study"},
	{
		regexp.MustCompile(`[:\-\[,] *=[^'"]*(: |[\[\]{},])`),
		`put an expression in quotes if it has ": " in it, or stands within [ ] or { }`,
	},
	{regexp.MustCompile(`^[ -]*\w+(:\S| *=)`), `a key is followed by a colon and a space, as in "lags: 2"`},
	{regexp.MustCompile(`^[ -]*\w+: +[^'"{\[#][^#]*: `), `put text in quotes if it has ": " in it`},
	{
		regexp.MustCompile(`^[^\[\]{}'"]*$`),
		"check the indentation here and nearby: the keys of one section start in one column",
	},
}

func (r *reader) syntax(err error) {
	at, cause := r.place(nil, ""), err.Error()
	syntax, hasPlace := errors.AsType[yaml.Error](err)
	if hasPlace {
		at, cause = r.place(syntax.GetToken(), ""), syntax.GetMessage()
	}
	for _, slip := range slips {
		if slip.line.MatchString(r.file.lines[min(at.Line, len(r.file.lines))-1]) {
			cause += "; " + slip.advice
			break
		}
	}
	r.faults.Add(at, "this is not valid YAML: %s", cause)
}

func join(key, child string) string { return strings.TrimPrefix(key+"."+child, ".") }

func (r *reader) node(from ast.Node, key string, depth int) *Node {
	n := &Node{Place: r.place(from.GetToken(), key)}
	r.nodes++
	if r.nodes > MaxNodes || depth > MaxDepth {
		if r.nodes <= MaxNodes+1 {
			const cause = "with its aliases expanded, the file is past the limits of %d values and %d levels of nesting"
			r.faults.Add(n.Place, cause, MaxNodes, MaxDepth)
		}
		r.nodes = MaxNodes + 2
		return n
	}
	switch from := from.(type) {
	case *ast.AnchorNode:
		defer func() { r.anchors[from.Name.GetToken().Value] = from.Value }()
		return r.node(from.Value, key, depth)
	case *ast.AliasNode:
		target, isAnchored := r.anchors[from.Value.GetToken().Value]
		if isAnchored {
			return r.node(target, key, depth+1)
		}
		r.faults.Add(n.Place, "no anchor &%s comes before this alias", from.Value.GetToken().Value)
	case *ast.TagNode:
		const cause = "YAML tags such as %s are not used; put text that starts with ! in quotes"
		r.faults.Add(n.Place, cause, from.Start.Value)
	case *ast.MappingKeyNode:
		return r.node(from.Value, key, depth+1)
	case *ast.MappingValueNode:
		r.mapping(n, []*ast.MappingValueNode{from}, false, depth)
	case *ast.MappingNode:
		r.mapping(n, from.Values, from.IsFlowStyle, depth)
	case *ast.SequenceNode:
		n.Kind = formula.List
		for i := 0; i < len(from.Values) && r.nodes <= MaxNodes; i++ {
			n.Items = append(n.Items, r.node(from.Values[i], join(key, strconv.Itoa(i)), depth+1))
		}
		r.commas(n)
	case *ast.LiteralNode:
		n.Kind, n.Text, n.Scalar, n.block = formula.Text, from.Value.Value, formula.TextOf(from.Value.Value), true
	case *ast.NullNode:
		n.Text = from.GetToken().Value
	default:
		t := from.GetToken()
		n.Quoted = t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
		n.Text, n.Scalar = t.Value, formula.TextOf(t.Value)
		if !n.Quoted {
			n.Scalar = r.unquoted(t.Value, n.Place)
		}
		n.Kind = n.Scalar.Kind
	}
	return n
}

// unquoted types a scalar without quotes. A number with a comma is reported,
// and then read as it was meant, so that no second mistake follows from it.
func (r *reader) unquoted(text string, at Place) formula.Value {
	switch {
	case thousands.MatchString(text):
		r.faults.Add(at, "write a number with no comma, as in 10000 or 0.5, and a list with brackets, as in [50, 100]")
		return plain(strings.ReplaceAll(text, ",", ""))
	case withComma.MatchString(text):
		r.faults.Add(at, decimalComma)
		return plain(strings.Replace(text, ",", ".", 1))
	}
	return plain(text)
}

const decimalComma = "this looks like a decimal comma; write decimals with a point, as in 0.5"

var (
	withComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	thousands = regexp.MustCompile(`^[1-9]\d{0,2}(,\d00)(,000)*$`)
)

func (r *reader) mapping(n *Node, pairs []*ast.MappingValueNode, flow bool, depth int) {
	n.Kind = formula.Mapping
	if len(pairs) > MaxKeys {
		r.faults.Add(n.Place, "the mapping has more keys than the limit of %d", MaxKeys)
		return
	}
	var merged []*Node
	seen := map[string]*Node{}
	for i, pair := range pairs {
		key := r.node(pair.Key, n.Key, depth+1)
		if i == 0 && !flow {
			n.Line, n.Column = key.Line, key.Column
		}
		if key.Text != "<<" {
			key.Key = join(n.Key, key.Text)
		}
		value := r.node(pair.Value, key.Key, depth+1)
		first := seen[key.Text]
		switch {
		case r.nodes > MaxNodes:
			return
		case key.Text == "<<" && value.Kind == formula.List:
			merged = append(merged, value.Items...)
		case key.Text == "<<":
			merged = append(merged, value)
		case flow && value.Empty() && key.Kind == formula.Number && len(n.Items) > 0:
			r.faults.Add(n.Items[len(n.Items)-1].Place, decimalComma)
		case first != nil:
			r.faults.Add(key.Place, "the key is repeated; it first stands on line %d", first.Line)
		default:
			seen[key.Text] = key
			if value.Empty() {
				value.Place = key.Place
			}
			n.Keys, n.Items = append(n.Keys, key), append(n.Items, value)
		}
	}
	for _, defaults := range merged {
		*n = *n.Over(defaults)
	}
}

// commas catches [0,5, 1] and [0,05], which YAML reads as lists of integers.
func (r *reader) commas(n *Node) {
	var tight *Node
	spaced := false
	for i := 1; i < len(n.Items); i++ {
		a, b := n.Items[i-1], n.Items[i]
		switch {
		case a.Line != b.Line || a.Kind != formula.Number:
		case b.Column > a.Column+len(a.Text)+1:
			spaced = true
		case withComma.MatchString(a.Text + "," + b.Text):
			tight, spaced = a, spaced || len(b.Text) > 1 && b.Text[0] == '0'
		}
	}
	if tight != nil && spaced {
		r.faults.Add(tight.Place, decimalComma+", and put a space after each comma of the list")
	}
}
