package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/trace"
)

// Analyzer summarises a package's functions. Its result is a [*Facts].
var Analyzer = &analysis.Analyzer{
	Name:       "helper",
	Doc:        "infer which functions reach an error through a pointer, recover, format or open a writer",
	FactTypes:  []analysis.Fact{new(fact)},
	ResultType: reflect.TypeFor[*Facts](),
	Run:        RunWith(func(*types.Func) *Summary { return nil }),
}

var configured List

func init() {
	Analyzer.Flags.Var(&configured, "helpers", `helpers that cannot be inferred, as JSON: [{"pkgPath": "...", "funcName": "Type.Method", "argPos": 0}]`)
}

// RunWith returns the Run function of [Analyzer] for a driver that knows some summaries by other means than facts.
// dependencies returns the summary of an exported function of another package, or nil.
func RunWith(dependencies func(*types.Func) *Summary) func(*analysis.Pass) (any, error) {
	return func(pass *analysis.Pass) (any, error) {
		facts := map[types.Object]*fact{}
		for _, imported := range pass.AllObjectFacts() {
			facts[imported.Object] = imported.Fact.(*fact)
		}
		imported := func(fn *types.Func) *Summary {
			if f := facts[fn]; f != nil {
				return f.summary()
			}
			return dependencies(fn)
		}
		decls := map[*types.Func]*ast.FuncDecl{}
		in := New(Source{
			Pkg:      pass.Pkg,
			Info:     pass.TypesInfo,
			Load:     func(fn *types.Func) (*ast.FuncDecl, *types.Signature) { return decls[fn], fn.Signature() },
			Imported: imported,
			Position: func(pos token.Pos) token.Position { return pass.Fset.PositionFor(pos, false) },
		})
		in.isChecked = true
		for _, file := range pass.Files {
			in.unscanned = append(in.unscanned, file)
			for _, decl := range file.Decls {
				if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
					if fn, ok := pass.TypesInfo.Defs[decl.Name].(*types.Func); ok {
						decls[fn] = decl
					}
				}
			}
		}
		for _, fn := range slices.SortedFunc(maps.Keys(decls), byPosition) {
			if !fn.Exported() {
				continue
			}
			s := *in.Function(fn)
			if trace.IsStandard(pass.Pkg) {
				s.Effects, s.Holdings = trace.Effects{}, nil // see Facts.isChecked
			}
			if !s.IsZero() {
				pass.ExportObjectFact(fn, newFact(&s))
			}
		}
		return in, nil
	}
}

var nothing = &Summary{}

// Callee returns the summary of the function that call calls, or nil if that cannot be resolved.
func (in *Facts) Callee(call *ast.CallExpr) *Summary {
	return in.value(call.Fun)
}

// value returns the summary of the function that e evaluates to, or nil.
func (in *Facts) value(e ast.Expr) *Summary {
	e = in.resolve(e)
	if fn := typeutil.StaticCallee(in.info, &ast.CallExpr{Fun: e}); fn != nil {
		return in.Function(fn.Origin())
	}
	if lit := in.Literal(e); lit != nil {
		return in.summary(lit, in.info.TypeOf(lit).(*types.Signature), lit.Body)
	}
	if inner := code.Call(e); inner != nil {
		if s := in.Callee(inner); s != nil {
			return s.Returns
		}
	}
	if in.info.Types[e].IsBuiltin() || in.info.Types[e].IsType() {
		return nothing
	}
	return nil
}

// infer works out the summary of one body.
func (in *Facts) infer(node ast.Node, sig *types.Signature, body *ast.BlockStmt) *Summary {
	fn := &function{Facts: in, sig: sig, body: body, out: &Summary{}}
	if decl, ok := node.(*ast.FuncDecl); ok {
		fn.name = decl.Name.Name
	}
	fn.inferExits()
	fn.out.OnlyRecovers = fn.out.Recovers && fn.onlyRecovers()
	fn.inferResult()
	fn.inferWrapping()
	fn.inferPointers()
	fn.inferWrapsNil()
	fn.inferFormat()
	fn.inferWriters()
	fn.inferCallbacks()
	fn.inferFlattening()
	fn.inferForgiving()
	fn.inferTypedNil()
	fn.inferSentinel()
	fn.inferChanges()
	fn.inferNilOnFailure()
	fn.inferDereferences()
	fn.inferLostPanic()
	fn.inferCommits()
	if fn.isChecked || !trace.IsStandard(fn.pkg) {
		fn.inferEffects()
		fn.inferReach()
		fn.inferHoldings()
	}
	if !trace.IsStandard(fn.pkg) {
		fn.inferNilOnSuccess()
		fn.inferRenaming()
	}
	return fn.out
}

// A function is one body that is being summarised.
type function struct {
	*Facts
	out  *Summary
	name string // empty for a literal
	sig  *types.Signature
	body *ast.BlockStmt

	traced   *trace.Func           // see trace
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
	if fn.out.Params == nil {
		fn.out.Params = make([]Param, fn.sig.Params().Len())
	}
	return &fn.out.Params[i]
}
