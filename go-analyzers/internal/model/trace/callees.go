package trace

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
)

// OnReceiver returns what a method does to its receiver: what its body shows, and what its name promises.
func (p *Package) OnReceiver(selector *ast.SelectorExpr) []Effect {
	method := p.Info.Selections[selector].Obj().(*types.Func)
	name, sig := method.Name(), method.Signature()
	if act, ok := known.Receivers[code.Name(method)]; ok {
		return []Effect{{Act: act, How: name}}
	}
	body := p.Effects(selector)
	effects := []Effect{{Act: promised(name, sig, body), How: name}}
	if effects[0].Act == known.Acquire {
		effects[0].How = known.Pairs[name]
	}
	if code.Name(method) == "os.File.Name" {
		return []Effect{{Act: known.Return, Path: FileName, Plain: true}}
	}
	if hasOwnDescriptor(code.Name(method)) || known.Outlive[code.Name(method)] {
		return effects
	}
	if body == nil {
		return append(effects, wrappers(sig, IsLive, Effect{Plain: true, Conditional: !IsStandard(method.Pkg())})...)
	}
	if !p.Follows(sig.Recv().Type()) {
		return append(effects, Effect{Act: known.Escape}) // its body was not read for that
	}
	for _, e := range body.Receiver {
		// What a read or a write releases on the way is the type's own, and leaves the value open.
		endsPart := e.Path != "" && e.Act.Has(known.Ends) && !IsPaired(e)
		if effects[0].Act.Has(known.Read|known.Write) && (e.Act == known.Unknown || endsPart) {
			continue
		}
		// Where another package's type keeps its own values is that type's business.
		if e.Act.Has(known.Escape|known.Keep) && method.Pkg() != p.Pkg {
			e.Act = known.Lend
		}
		effects = append(effects, e)
	}
	return effects
}

// hasOwnDescriptor reports whether what a function returns outlives what it is made from, as a connection does its listener.
func hasOwnDescriptor(function string) bool {
	holds := known.Acquirers[function].Holds
	return holds == known.Connection || holds == known.File
}

// FileName is the path from a file to its name.
const FileName code.Path = ".Name()"

// promised returns what a method of this name does by convention. body is nil if it cannot be seen.
func promised(name string, sig *types.Signature, body *Effects) known.Act {
	act, verb := known.Methods[name], known.Verb(name)
	onlyReports := !code.HasType(sig.Results(), func(t types.Type) bool { return !code.IsError(t) && !code.IsBool(t) })
	switch {
	case known.Pairs[name] != "" && onlyReports:
		return known.Acquire
	case act == known.Start && !onlyReports:
		return known.Use // it opens something else
	case act != 0:
		return act
	case verb == "Start", verb == "Acquire", verb == "Lock",
		strings.HasSuffix(name, "Lock"), strings.HasSuffix(name, "Acquire"):
		return known.Start
	case known.MayRelease[verb] && (body == nil || body.Reach != Nowhere || name == "Done"):
		return known.Unknown
	case known.Verbs[verb] != 0 && (body == nil || verb == "Write" || verb == "Read"):
		return known.Verbs[verb]
	}
	return known.Use
}

// wrappers returns the effect of being built into each result of sig whose type passes the test.
func wrappers(sig *types.Signature, test func(types.Type) bool, e Effect) (effects []Effect) {
	for i := range sig.Results().Len() {
		if test(sig.Results().At(i).Type()) {
			e.Act, e.Inside, e.Result = known.Return, somewhere, i
			effects = append(effects, e)
		}
	}
	return effects
}

// OnArgument returns what a call does to its argument with the given index.
func (p *Package) OnArgument(call *ast.CallExpr, index int) []Effect {
	call = p.Direct(call)
	name, arg, i := code.CalleeName(p.Info, call), call.Args[index], code.Parameter(p.Info, call, index)
	switch act := known.Arguments[name]; {
	case act == known.Release:
		return []Effect{{Act: act, How: "Close"}}
	case act != 0:
		return []Effect{{Act: act}}
	case name == "append" && index == 0:
		return []Effect{{Act: known.Return}}
	case name == "append":
		return []Effect{{Act: known.Escape}}
	case p.Info.Types[call.Fun].IsBuiltin():
		return nil
	case i < 0:
		return p.OnReceiver(ast.Unparen(call.Fun).(*ast.SelectorExpr)) // (*T).Close(v)
	}
	t := code.ParameterType(p.Info, call, i)
	if code.IsAny(t) && Prints(p.Info, call) {
		return nil
	}
	effects := p.onParameter(call, i, t, arg)
	if IsPlain(t) && takesWrites(t) {
		effects = append(slices.Clip(effects), Effect{Act: known.Write, Wrapped: true})
	}
	return effects
}

func (p *Package) onParameter(call *ast.CallExpr, i int, t types.Type, arg ast.Expr) []Effect {
	body, sig := p.Effects(call.Fun), code.Signature(p.Info, call)
	switch {
	case body == nil, body.Param(i) == nil && !p.FollowsParameter(t, sig):
		return p.assumed(call, t, p.Info.TypeOf(arg))
	case sig.Variadic() && i == sig.Params().Len()-1 && !call.Ellipsis.IsValid():
		return projected(body.Param(i), view{inside: code.Element})
	}
	return body.Param(i)
}

// FollowsParameter reports whether the effects of a function on a parameter of type t are learned from its body.
// Nearly every function takes a context, and few return something that needs it.
func (p *Package) FollowsParameter(t types.Type, sig *types.Signature) bool {
	if code.TypeName(t) != "context.Context" {
		return p.Follows(t)
	}
	return code.HasType(sig.Results(), func(result types.Type) bool {
		name := code.TypeName(result)
		return known.NeedContext[name] || known.Carriers[name] || name == "io.ReadCloser"
	})
}

// assumed returns what a callee whose body is not read does to an argument, going by the type t of its parameter.
func (p *Package) assumed(call *ast.CallExpr, t, actual types.Type) []Effect {
	pkg := code.CalleePackage(p.Info, call)
	name, sig, isStandard := code.CalleeName(p.Info, call), code.Signature(p.Info, call), IsStandard(pkg)
	isNew := isStandard && known.Verb(code.ShortName(call)) == "New"
	built := wrappers(sig, func(result types.Type) bool {
		return IsLive(result) || isNew && !code.IsError(result)
	}, Effect{Plain: IsPlain(t), Conditional: !isStandard})

	switch {
	case code.IsString(actual):
		if slices.ContainsFunc(known.MayRemove, func(word string) bool { return strings.Contains(name, word) }) {
			return []Effect{{Act: known.Unknown, How: code.ShortName(call)}}
		}
		return wrappers(sig, func(result types.Type) bool { return code.IsString(result) || IsLive(result) }, Effect{Plain: true})
	case hasOwnDescriptor(name), code.Is[*types.Basic](actual) && (IsSystemCall(name) || IsInMemory(pkg)):
		return nil
	case known.ClosesBody[name] && givesReads(t):
		return []Effect{{Act: known.Escape}}
	case IsPlain(t):
		if givesReads(t) {
			built = append(built, Effect{Act: known.Read, Wrapped: true})
		}
		if name == "io.Copy" && givesReads(t) && CannotFail(p.Info, call.Args[0]) {
			built = append(built, Effect{Act: known.Drain}) // only the reader can stop it
		}
		if !IsInMemory(pkg) && !isNew || sig.Results().Len() == 0 && !strings.HasPrefix(name, "fmt.") {
			built = append(built, Effect{Act: known.Lend})
		}
		return built
	case code.Is[*types.Signature](t) && (IsInMemory(pkg) || name == "sync.Once.Do"):
		return append(built, Effect{Act: known.Call, Conditional: true})
	case IsInMemory(pkg) || isStandard && len(built) > 0:
		return built
	}
	return []Effect{{Act: known.Escape}}
}

// CannotFail reports whether every write to e succeeds.
func CannotFail(info *types.Info, e ast.Expr) bool {
	t := info.TypeOf(e)
	isHash := code.HasMethod(t, "Sum") && code.HasMethod(t, "BlockSize")
	name := code.Name(code.Object(info, e))
	return IsBuffer(t) || isHash || name == "io.Discard" || name == "io/ioutil.Discard"
}

// IsBuffer reports whether t is a bytes.Buffer or a strings.Builder, or points to one.
func IsBuffer(t types.Type) bool {
	name := code.TypeName(t)
	return name == "bytes.Buffer" || name == "strings.Builder"
}

// IsSystemCall reports whether the function of this name works on plain descriptors.
func IsSystemCall(name string) bool {
	return strings.HasPrefix(name, "syscall.") || strings.HasPrefix(name, "golang.org/x/sys/")
}

// Prints reports whether call writes its arguments to a log or a terminal, and does no more with them.
func Prints(info *types.Info, call *ast.CallExpr) bool {
	sig, name := code.Signature(info, call), code.CalleeName(info, call)
	switch {
	case sig == nil || name == "net/http.Error":
		return false
	case strings.HasPrefix(name, "fmt.Print"):
		return true
	case strings.HasPrefix(name, "fmt.Fprint"):
		return strings.HasPrefix(code.Name(code.Object(info, call.Args[0])), "os.Std")
	}
	return sig.Results().Len() == 0 && HasLevel(known.Logs, code.ShortName(call))
}

// HasLevel reports whether name starts with one of a logger's verbs, as Info, Infof and InfoContext do.
func HasLevel(verbs known.Set, name string) bool {
	return slices.ContainsFunc([]string{"", "f", "ln", "w"}, func(suffix string) bool {
		return verbs[strings.TrimSuffix(known.Verb(name), suffix)]
	})
}
