// Command readable holds Go files to the rules of style that golangci-lint has no linter for:
//
//   - The header of an if or a switch has no statement, except `if err := f(); err != nil`.
//   - A struct literal with more than three fields names them, if its type is declared in the same package.
//
// It takes the files as arguments, prints each breach with its place, and exits with 1 if there is one.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
)

// mostUnkeyed is the most fields that a reader can match to a struct by their order alone.
const mostUnkeyed = 3

func main() {
	breaches, err := check(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	for _, breach := range breaches {
		fmt.Println(breach)
	}
	if len(breaches) > 0 {
		os.Exit(1)
	}
}

// check returns a line for each breach in the files. Generated files are passed over.
func check(paths []string) ([]string, error) {
	positions := token.NewFileSet()
	var files []*ast.File
	structs := map[string]bool{}
	inPackage := func(n ast.Node, name string) string {
		return filepath.Join(filepath.Dir(positions.Position(n.Pos()).Filename), name)
	}
	for _, path := range paths {
		file, err := parser.ParseFile(positions, path, nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		if ast.IsGenerated(file) {
			continue
		}
		files = append(files, file)
		for n := range ast.Preorder(file) {
			spec, isType := n.(*ast.TypeSpec)
			if isType {
				_, structs[inPackage(spec, spec.Name.Name)] = spec.Type.(*ast.StructType)
			}
		}
	}
	isStruct := func(name *ast.Ident) bool { return structs[inPackage(name, name.Name)] }
	var breaches []string
	for _, file := range files {
		for n := range ast.Preorder(file) {
			rule := brokenRule(n, isStruct)
			if rule != "" {
				breaches = append(breaches, fmt.Sprintf("%s: %s", positions.Position(n.Pos()), rule))
			}
		}
	}
	return breaches, nil
}

// brokenRule says what is wrong with a node, or returns "" if nothing is.
func brokenRule(n ast.Node, isStruct func(*ast.Ident) bool) string {
	const hidden = "put the statement before the condition on a line of its own"
	switch n := n.(type) {
	case *ast.IfStmt:
		if n.Init != nil && !checksError(n) {
			return hidden
		}
	case *ast.SwitchStmt:
		if n.Init != nil {
			return hidden
		}
	case *ast.CompositeLit:
		name, isNamed := n.Type.(*ast.Ident)
		if !isNamed || !isStruct(name) || len(n.Elts) <= mostUnkeyed {
			return ""
		}
		_, isKeyed := n.Elts[0].(*ast.KeyValueExpr)
		if !isKeyed {
			return "name the fields of " + name.Name
		}
	}
	return ""
}

// checksError reports whether the header assigns nothing but err, and the condition only compares that with nil.
func checksError(statement *ast.IfStmt) bool {
	assignment, isAssignment := statement.Init.(*ast.AssignStmt)
	comparison, isComparison := statement.Cond.(*ast.BinaryExpr)
	if !isAssignment || !isComparison || !named(comparison.X, "err") || !named(comparison.Y, "nil") {
		return false
	}
	for _, target := range assignment.Lhs {
		if !named(target, "err") && !named(target, "_") {
			return false
		}
	}
	return true
}

func named(e ast.Expr, name string) bool {
	ident, isIdent := e.(*ast.Ident)
	return isIdent && ident.Name == name
}
