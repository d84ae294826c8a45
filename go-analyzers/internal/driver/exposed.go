package driver

import (
	"go/types"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/stub"
)

// exposed is a hash of the dependencies whose types a package hands on to its importers.
//
// These take the summaries of such a type's methods from a table, which go vet knows nothing of. Nobody reads this
// fact. It is there so that the package's export changes with them, and with no dependency that only its bodies use.
type exposed struct{ Key string }

func (*exposed) AFact() {}

// newExposer returns the analyzer that exports [exposed].
func newExposer(u *unit) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:      "exposed",
		Doc:       "make a package's export depend on the dependencies whose types it has",
		FactTypes: []analysis.Fact{new(exposed)},
		Run: func(pass *analysis.Pass) (any, error) {
			if u.VetxOutput == "" {
				return nil, nil
			}
			all, err := readIndex(u.stubsDir, stub.KeysFile)
			if err != nil {
				return nil, err
			}
			keys := map[string]string{}
			walk := &typeWalk{seen: map[*types.Named]bool{}, enter: func(pkg *types.Package) bool {
				// A dependency's key covers all that its own types lead to.
				key, isDependency := all.Find(pkg.Path())
				if isDependency {
					keys[pkg.Path()] = key
				}
				return !isDependency
			}}
			for _, name := range pass.Pkg.Scope().Names() {
				if member := pass.Pkg.Scope().Lookup(name); member.Exported() {
					walk.visit(member.Type())
				}
			}
			pass.ExportPackageFact(&exposed{store.Key(keys)})
			return nil, nil
		},
	}
}

// A typeWalk visits all types that a type is made of, or that its methods have.
type typeWalk struct {
	seen  map[*types.Named]bool
	enter func(*types.Package) bool // whether to look into a type that the package declares
}

func (w *typeWalk) visit(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			w.visit(arg)
		}
		if t = t.Origin(); w.seen[t] || t.Obj().Pkg() == nil {
			return
		}
		if w.seen[t] = true; !w.enter(t.Obj().Pkg()) {
			return
		}
		w.visitConstraints(t.TypeParams())
		w.visit(t.Underlying())
		for method := range t.Methods() {
			w.visit(method.Type())
		}
	case *types.Signature:
		w.visitConstraints(t.TypeParams())
		w.visit(t.Params())
		w.visit(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			w.visit(v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			w.visit(field.Type())
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			w.visit(method.Type())
		}
		for embedded := range t.EmbeddedTypes() {
			w.visit(embedded)
		}
	case *types.Union:
		for term := range t.Terms() {
			w.visit(term.Type())
		}
	case *types.Map:
		w.visit(t.Key())
		w.visit(t.Elem())
	case interface{ Elem() types.Type }:
		w.visit(t.Elem())
	}
}

func (w *typeWalk) visitConstraints(params *types.TypeParamList) {
	for param := range params.TypeParams() {
		w.visit(param.Constraint())
	}
}
