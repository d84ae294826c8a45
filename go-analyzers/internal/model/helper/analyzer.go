package helper

import (
	"go/ast"
	"go/types"
	"reflect"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/writer"
)

// Analyzer summarises a package's functions. Its result is a [*Facts].
var Analyzer = &analysis.Analyzer{
	Name:       "helper",
	Doc:        "infer which functions reach an error through a pointer, recover, format or open a writer",
	FactTypes:  []analysis.Fact{new(Summary)},
	ResultType: reflect.TypeFor[*Facts](),
	Run:        run,
}

var configured List

func init() {
	Analyzer.Flags.Var(&configured, "helpers", `helpers that cannot be inferred, as JSON: [{"pkgPath": "...", "funcName": "Type.Method", "argPos": 0}]`)
}

// Facts answers questions about the functions that a package calls. It is safe for concurrent use.
type Facts struct {
	mu sync.Mutex
	in *inference
}

// Callee returns the summary of the function that call calls, or nil if that cannot be resolved.
func (f *Facts) Callee(call *ast.CallExpr) *Summary {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.callee(call)
}

// Literal returns the function literal that e is, or that the local variable e holds throughout its life.
func (f *Facts) Literal(e ast.Expr) *ast.FuncLit {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.literal(e)
}

// NeverNil reports whether the error e is certainly not nil, whatever the local variables hold.
func (f *Facts) NeverNil(e ast.Expr) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.neverNil(e)
}

// WriterActions is a [writer.Callee].
func (f *Facts) WriterActions(call *ast.CallExpr, i int) writer.Actions {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.in.writerActions(call, i)
}

// inference summarises functions on demand, so that their order of declaration does not matter.
type inference struct {
	pass     *analysis.Pass
	info     *types.Info
	imported map[types.Object]*Summary
	decls    map[*types.Func]*ast.FuncDecl
	literals map[*types.Var]*ast.FuncLit // nil until it is first needed

	summaries map[ast.Node]*Summary
	earlier   map[ast.Node]*Summary // the last round's, which stand in for a function that is being summarised
	open      map[ast.Node]bool
	cyclic    bool
}

// maxRounds bounds the search for a fixed point among mutually recursive functions.
const maxRounds = 8

func run(pass *analysis.Pass) (any, error) {
	in := &inference{
		pass:     pass,
		info:     pass.TypesInfo,
		imported: map[types.Object]*Summary{},
		decls:    map[*types.Func]*ast.FuncDecl{},
		open:     map[ast.Node]bool{},
	}
	for _, fact := range pass.AllObjectFacts() {
		in.imported[fact.Object] = fact.Fact.(*Summary)
	}
	var functions []*types.Func
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				if fn, ok := pass.TypesInfo.Defs[decl.Name].(*types.Func); ok {
					in.decls[fn] = decl
					functions = append(functions, fn)
				}
			}
		}
	}
	for range maxRounds {
		in.earlier, in.summaries, in.cyclic = in.summaries, map[ast.Node]*Summary{}, false
		for _, fn := range functions {
			in.function(fn)
		}
		if !in.cyclic || reflect.DeepEqual(in.earlier, in.summaries) {
			break
		}
	}
	for _, fn := range functions {
		if fn.Exported() && !reflect.ValueOf(*in.function(fn)).IsZero() {
			pass.ExportObjectFact(fn, in.function(fn))
		}
	}
	return &Facts{in: in}, nil
}

var nothing = &Summary{}

func (in *inference) callee(call *ast.CallExpr) *Summary {
	return in.value(call.Fun)
}

// value returns the summary of the function that e evaluates to, or nil.
func (in *inference) value(e ast.Expr) *Summary {
	if fn := typeutil.StaticCallee(in.info, &ast.CallExpr{Fun: e}); fn != nil {
		return in.function(fn.Origin())
	}
	if lit := in.literal(e); lit != nil {
		return in.summary(lit, in.info.TypeOf(lit).(*types.Signature), lit.Body)
	}
	if inner := code.Call(e); inner != nil {
		if s := in.callee(inner); s != nil {
			return s.Returns
		}
	}
	if in.info.Types[e].IsBuiltin() || in.info.Types[e].IsType() {
		return nothing
	}
	return nil
}

func (in *inference) function(fn *types.Func) *Summary {
	if decl := in.decls[fn]; decl != nil {
		return in.summary(decl, fn.Signature(), decl.Body)
	}
	if s := in.imported[fn]; s != nil {
		return s
	}
	return nothing
}

func (in *inference) summary(node ast.Node, sig *types.Signature, body *ast.BlockStmt) *Summary {
	if s := in.summaries[node]; s != nil {
		return s
	}
	if in.open[node] {
		in.cyclic = true
		if s := in.earlier[node]; s != nil {
			return s
		}
		return harmless(sig)
	}
	in.open[node] = true
	defer delete(in.open, node)

	fn := &function{inference: in, sig: sig, body: body, Summary: &Summary{}}
	fn.inferExits()
	fn.inferOnlyRecovers()
	fn.inferResult()
	fn.inferWrapping()
	fn.inferPointers()
	fn.inferWrapsNil()
	fn.inferFormat()
	fn.inferWriters()
	fn.inferCallbacks()
	fn.inferChanges()
	fn.inferHandling()
	fn.inferPrologue()
	in.summaries[node] = fn.Summary
	return fn.Summary
}

// harmless is the first guess at a recursive function: it does nothing with its pointers.
func harmless(sig *types.Signature) *Summary {
	s := &Summary{Params: make([]Param, sig.Params().Len())}
	for i := range s.Params {
		if code.IsErrorPointer(sig.Params().At(i).Type()) {
			s.Params[i].Now = Followed
		}
	}
	return s
}

// A function is one body that is being summarised.
type function struct {
	*inference
	*Summary
	sig  *types.Signature
	body *ast.BlockStmt

	assigned code.Sources          // see sources
	returned map[*ast.FuncLit]bool // the literals that it returns
}

func (fn *function) sources() code.Sources {
	if fn.assigned == nil {
		fn.assigned = code.SourcesIn(fn.info, fn.body)
	}
	return fn.assigned
}

func (fn *function) param(i int) *Param {
	if fn.Params == nil {
		fn.Params = make([]Param, fn.sig.Params().Len())
	}
	return &fn.Params[i]
}
