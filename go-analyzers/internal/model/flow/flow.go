// Package flow follows values through each function: which assignments are read, whether an error is nil at a
// point, and what each defer reads, writes or recovers.
//
// It fills the graph of package paths with [Step]s, and links those of each variable in static single assignment form,
// so that its cost grows about linearly with a function's size. Package ssa would not do: it leaves in memory
// exactly the variables that deferred code captures.
package flow

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/paths"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Analyzer builds the flow of every function and function literal. Its result is a [*Package].
var Analyzer = &analysis.Analyzer{
	Name:       "flow",
	Doc:        "follow values and deferred calls through each function",
	Requires:   []*analysis.Analyzer{summary.Analyzer},
	ResultType: reflect.TypeFor[*Package](),
	Run:        run,
}

// A Package holds the flow of a package's functions.
type Package struct {
	Funcs    []*Func
	Facts    *summary.Facts
	Info     *types.Info
	tracer   *trace.Package
	files    []*ast.File
	byNode   map[ast.Node]*Func
	mentions map[string][]Mention // see Mentions
}

// Of returns the flow of the package of pass, whose analyzer must require [Analyzer].
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(*Package) }

// FuncOf returns the flow of a declared function or of a function literal.
func (pkg *Package) FuncOf(n ast.Node) *Func { return pkg.byNode[n] }

// IsExcused reports whether a comment inside n says that a failure is let pass on purpose.
func (pkg *Package) IsExcused(n ast.Node) bool {
	excuses := func(c *ast.CommentGroup) bool { return code.Within(c, n) && known.Excuse.MatchString(c.Text()) }
	return slices.ContainsFunc(pkg.files, func(file *ast.File) bool {
		return code.Within(n, file) && slices.ContainsFunc(file.Comments, excuses)
	})
}

// A Func is a declared function or a function literal.
type Func struct {
	*Package
	*trace.Func
	Node   ast.Node // *ast.FuncDecl or *ast.FuncLit
	Type   *ast.FuncType
	Parent *Func // the function around a literal, if any

	// Result is the last result of type error, named or not. It is nil if there is none.
	Result *types.Var

	Steps   []*Step  // in the order of the source; those that cannot be reached are left out
	Returns []*Step  // likewise
	Defers  []*Defer // likewise

	resultIndex int
	blocks      []*block // in reverse postorder
	variables   map[*types.Var]*variable
	order       []*variable // by first mention
	reads       map[ast.Node]*Step
	recovering  Region
	graph       *paths.Graph
	firstSteps  map[ast.Node]*Step // see StepOf
	success     *Region            // see MaySucceedFrom
}

// A variable is what one function does to one variable.
type variable struct {
	*types.Var
	entry    *Step
	steps    []*Step
	timeline []moment
}

func run(pass *analysis.Pass) (any, error) {
	pkg := &Package{Facts: pass.ResultOf[summary.Analyzer].(*summary.Facts), Info: pass.TypesInfo, files: pass.Files}
	pkg.byNode = map[ast.Node]*Func{}
	pkg.tracer = pkg.Facts.Tracer()
	pkg.tracer.Thorough = true
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if decl.Body != nil {
					pkg.build(decl, decl.Type, decl.Body, pass.TypesInfo.TypeOf(decl.Name), nil)
				}
			case *ast.GenDecl:
				for lit := range code.Own[*ast.FuncLit](decl) {
					pkg.build(lit, lit.Type, lit.Body, pass.TypesInfo.TypeOf(lit), nil)
				}
			}
		}
	}
	return pkg, nil
}

func (pkg *Package) build(node ast.Node, syntax *ast.FuncType, body *ast.BlockStmt, t types.Type, parent *Func) *Func {
	fn := &Func{
		Package:   pkg,
		Node:      node,
		Type:      syntax,
		Func:      pkg.tracer.New(t.(*types.Signature), body),
		graph:     pkg.Facts.Graph(t.(*types.Signature), body),
		Parent:    parent,
		variables: map[*types.Var]*variable{},
		reads:     map[ast.Node]*Step{},
	}
	fn.Result, fn.resultIndex = code.ErrorResult(fn.Signature)
	pkg.Funcs, pkg.byNode[node] = append(pkg.Funcs, fn), fn
	fn.orderBlocks(buildGraph(fn))
	fn.findDominators()
	fn.linkVersions()
	fn.propagate()
	fn.markReads()
	return fn
}

// Name names the function for a message.
func (fn *Func) Name() string {
	if decl, ok := fn.Node.(*ast.FuncDecl); ok {
		return decl.Name.Name
	}
	return "the function literal"
}

// IsResult reports whether v is one of the named results of fn.
func (fn *Func) IsResult(v *types.Var) bool {
	return v.Kind() == types.ResultVar && code.Covers(fn.Type, v.Pos())
}

// Variables returns the variables that fn mentions, captured ones included.
func (fn *Func) Variables() (list []*types.Var) {
	for _, v := range fn.order {
		list = append(list, v.Var)
	}
	return list
}

// StepsOf returns the steps that concern v, in the order of the source.
func (fn *Func) StepsOf(v *types.Var) []*Step {
	if history := fn.variables[v]; history != nil {
		return history.steps
	}
	return nil
}

// ReadsOnEntry reports whether fn may read the value that v has when fn starts.
func (fn *Func) ReadsOnEntry(v *types.Var) bool {
	history := fn.variables[v]
	return history != nil && (history.entry.Read || history.entry.ReadInPanic)
}

// TestsOnEntry reports whether fn branches on the value that the error v has when fn starts.
func (fn *Func) TestsOnEntry(v *types.Var) bool {
	return slices.ContainsFunc(fn.StepsOf(v), func(step *Step) bool { return step.Kind == Test && step.Prev[0].Kind == Entry })
}

// Writes reports whether fn may change v.
func (fn *Func) Writes(v *types.Var) bool {
	return slices.ContainsFunc(fn.StepsOf(v), func(step *Step) bool { return step.Writes })
}

// ResultSyntax returns the declaration of the error result: its name, or else its type.
func (fn *Func) ResultSyntax() ast.Expr {
	index := 0
	for _, field := range fn.Type.Results.List {
		if len(field.Names) == 0 && index == fn.resultIndex {
			return field.Type
		}
		if fn.resultIndex < index+len(field.Names) {
			return field.Names[fn.resultIndex-index]
		}
		index += max(1, len(field.Names))
	}
	panic("flow: the function has no error result")
}
