package earlyrelease

import (
	"go/ast"
	"go/types"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/model/code"
	"govet-defer/go-analyzers/internal/model/known"
	"govet-defer/go-analyzers/internal/model/resource"
	"govet-defer/go-analyzers/internal/model/trace"
)

// neededByResult reports a defer that ends what a result of the function still needs.
func neededByResult(pass *finding.Pass, r *resource.Resource) {
	release := r.Releases[0]
	closes := release.How == "Close" && release.Path == ""
	isStream := r.Holds == 0 && closes && code.HasMethod(r.Type(), "Read") && !r.Wraps()
	ends := release.Deferred && !release.Conditional && (r.Holds == known.Context || r.IsOwed() || isStream)
	if !ends || !r.Plain && isCounted(r, release) {
		return
	}
	events, needs, needed := r.Events, needsValue, types.ExprString(r.Named(release))
	if r.Holds == known.Context {
		events, needs, needed = r.SiblingEvents(), needsContext, "the context"
	}
	isEarlier := func(e trace.Event) bool { return e.Node().Pos() < r.Acquisition.End() }
	events = slices.DeleteFunc(slices.Clone(events), isEarlier)
	for _, e := range events {
		if e.Act == known.Replace && !e.Wrapped {
			return
		}
		isReturned := e.Act == known.Return && !e.Conditional
		if isReturned && needs(r, e, events) && r.SucceedsAfter(release, e.Node().(*ast.ReturnStmt)) {
			f := pass.Reportf(release.At.Parent().Node(),
				"%s runs as %s returns, and what it returns still needs %s, so the caller's first read fails",
				types.ExprString(release.Call.Fun), r.Name(), needed)
			f.Relate(e.Node(), "returned here")
			return
		}
	}
}

// isCounted reports whether release frees the parts of r only in some cases, as where references are counted.
func isCounted(r *resource.Resource, release trace.Event) bool {
	frees := slices.DeleteFunc(slices.Clone(r.Events), func(e trace.Event) bool {
		return e.Call != release.Call || e.Path == "" || !e.Act.Has(known.Ends)
	})
	return len(frees) > 0 && !slices.ContainsFunc(frees, func(e trace.Event) bool { return !e.Conditional })
}

func resultType(r *resource.Resource, ret trace.Event) types.Type {
	return r.Signature.Results().At(ret.Result).Type()
}

// needsValue reports whether ret returns the value as a stream, or a stream on top of it. A response may be returned for
// its status, and a file for its name.
func needsValue(r *resource.Resource, ret trace.Event, events []trace.Event) bool {
	t, isReleasable := resultType(r, ret), !ret.Plain && !ret.IsVague()
	switch {
	case ret.Captured:
		return ret.Wrapped
	case ret.Path != r.Path:
		return ret.Path == "" && ret.Inside == "" && r.Holds == known.Body && r.CallersRead(ret.Result)
	case isReleasable && code.TypeName(r.Type()) == "os.File" && (!trace.IsLive(t) || code.TypeName(t) == "os.File"):
		isWritten := slices.ContainsFunc(events, func(e trace.Event) bool { return e.Act.Has(known.Write) })
		isRewound := slices.ContainsFunc(events, func(e trace.Event) bool { return e.How == "Seek" })
		return !isWritten || isRewound || r.CallersRead(ret.Result)
	case isReleasable && r.IsOwed():
		return true // it is the result, or a field of it
	}
	isStream := trace.IsLive(t) && !code.Is[*types.Chan](t)
	return isStream && (!ret.Plain || ret.Inside == "" || trace.IsPlain(t) || trace.IsStandardType(t))
}

// needsContext reports whether ret returns a response, rows or a transaction that were made with the context, and that
// the function has not read itself.
func needsContext(r *resource.Resource, ret trace.Event, events []trace.Event) bool {
	name := code.TypeName(resultType(r, ret))
	isRead := func(e trace.Event) bool { return e.Act.Has(known.Read|known.Drain) || e.How == "Close" }
	streams := known.NeedContext[name] || name == "io.ReadCloser" || name == "io.Reader"
	isForStatus := name == "net/http.Response" && r.CallersOnlyClose(ret.Result)
	return ret.Inside != "" && streams && !slices.ContainsFunc(events, isRead) && !isForStatus
}
