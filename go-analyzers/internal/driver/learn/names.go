package learn

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"
	"strings"

	"govet-defer/go-analyzers/internal/driver/graph"
)

// Names holds the names by which some code may refer to other packages. They decide which types and summaries are
// handed over, but never what these say.
type Names struct {
	// Whole says that every exported declaration is wanted.
	Whole bool

	// Code lists packages that have all the code which was added, if these are known.
	Code []*graph.Package

	functions map[string]bool            // words that may name a function, method or field of any package
	members   map[string]map[string]bool // by a package's path: what memberKey gives, and allMembers
}

// byType is the method that the checks look up by type, whether or not the code calls it.
const byType = "Close"

// NewNames returns the names of no code.
func NewNames() *Names {
	return &Names{functions: map[string]bool{byType: true}, members: map[string]map[string]bool{}}
}

// allMembers stands for all that a package declares.
const allMembers = "."

// memberKey stands for one declaration. It ignores case, as the type checker does when it suggests another name.
func memberKey(name string) string { return allMembers + strings.ToLower(name) }

// has reports whether the package with a path is asked for the function with a name, or for a key of its members.
func (n *Names) has(path, key string) bool {
	return n.functions[key] || n.members[path][key] || n.Whole && key == allMembers
}

// Add adds each word of one of p's files that follows a dot, or every word if the file imports a package as ".".
func (n *Names) Add(p *graph.Package, src []byte) {
	imports := n.addImports(p, src)
	for qualifier, word := range mentions(src) {
		if (qualifier != nil || imports["."] != nil) && !n.functions[string(word)] {
			n.functions[string(word)] = true
		}
		if members := imports[string(qualifier)]; members != nil {
			members[memberKey(string(word))] = true
		}
	}
}

// addImports returns the members of each package that a file imports, by the name that it has there.
func (n *Names) addImports(p *graph.Package, src []byte) map[string]map[string]bool {
	imports := map[string]map[string]bool{}
	// What does not parse is never type-checked.
	syntax, _ := parser.ParseFile(token.NewFileSet(), "", src, parser.ImportsOnly|parser.SkipObjectResolution)
	for _, spec := range syntax.Imports {
		name, imported := importOf(p, spec)
		if imported == nil {
			continue
		}
		path := imported.Path()
		if n.members[path] == nil {
			// A fix may call this, where the code does not.
			n.members[path] = map[string]bool{memberKey("Join"): true}
		}
		if name == "." {
			n.members[path][allMembers] = true
		}
		imports[name] = n.members[path]
	}
	return imports
}

// importOf returns the package that an import of p names, if any, and its name in the file.
func importOf(p *graph.Package, spec *ast.ImportSpec) (string, *graph.Package) {
	path, _ := strconv.Unquote(spec.Path.Value)
	imported := p.Import(path)
	switch {
	case spec.Name != nil:
		return spec.Name.Name, imported
	case imported != nil:
		return imported.Name, imported
	}
	return "", nil
}
