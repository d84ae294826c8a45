package summary

import (
	"cmp"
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
	Run:        RunWith(func(*types.Func) *Summary { return nil }, true),
}

var configured List

func init() {
	Analyzer.Flags.Var(&configured, "helpers", `helpers that cannot be inferred, as JSON: [{"pkgPath": "...", "funcName": "Type.Method", "argPos": 0}]`)
}

// RunWith returns the Run function of [Analyzer] for a driver that knows some summaries by other means than facts.
// dependencies returns the summary of an exported function of another package, or nil. Facts are exported only for a
// package that is importable.
func RunWith(dependencies func(*types.Func) *Summary, importable bool) func(*analysis.Pass) (any, error) {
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
			for _, decl := range file.Decls {
				in.unscanned = append(in.unscanned, decl)
				if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
					if fn, ok := pass.TypesInfo.Defs[decl.Name].(*types.Func); ok {
						decls[fn] = decl
					}
				}
			}
		}
		for _, fn := range slices.SortedFunc(maps.Keys(decls), byPosition) {
			if !fn.Exported() || !importable {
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
	if in.info.Types[e].IsBuiltin() || in.info.Types[e].IsType() {
		return nothing
	}
	return in.called(e).Returns
}

// called returns the summary of the function that e calls. It says nothing if e is no call, or that cannot be resolved.
func (in *Facts) called(e ast.Expr) *Summary {
	if call := code.Call(e); call != nil {
		return cmp.Or(in.Callee(call), nothing)
	}
	return nothing
}
