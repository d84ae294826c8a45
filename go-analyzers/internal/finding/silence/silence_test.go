package silence_test

import (
	"go/ast"
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/internal/finding/silence"
	"govet-defer/go-analyzers/internal/model/code"
)

// Each call says whether a finding of deadassign is silenced where it stands.
const source = `package p

func quiet() {}
func loud()  {}

func onTheLine() {
	quiet() //govet-defer:ignore deadassign a reason
	loud()
	quiet() //govet-defer:ignore losterror, deadassign two checks
	loud()  //govet-defer:ignore losterror because deadassign is only a word here
	quiet() //nolint
	quiet() // nolint:govet-defer // a reason
	quiet() // a reason //nolint:gosec,deadassign
	quiet() //nolint:ineffassign
	quiet() //nolint:staticcheck
	quiet() //nolint:gosec,wastedassign // a reason
	quiet() //lint:ignore SA4* a reason
	loud()  //lint:ignore SA1* a reason
	loud()  //nolint:errcheck
	loud()  //nolintx
	loud()  // says nolint
	loud()  //govet-defer:ignore
	_ = "//nolint"; loud()
}

func above() {
	//govet-defer:ignore deadassign a reason
	// that goes on
	quiet()
	loud()
	//lint:ignore SA1019,SA4006 a reason
	quiet()
	//nolint

	loud()
	//govet-defer:ignore deadassign only the next line
	if true {
		loud()
	}
	//nolint:ineffassign
	if true {
		quiet()
	}
}

// whole has a doc comment.
//
//govet-defer:ignore deadassign a reason
func whole() {
	quiet()
//line elsewhere.y:1
	quiet()
}

func next() { loud() }
`

func TestReach(t *testing.T) {
	const all = "package p\n\nfunc quiet() {\n\tquiet()\n}\n\nvar _ = func() { quiet() }\n"
	none := strings.ReplaceAll(all, "quiet", "loud")
	for _, text := range []string{
		source,
		strings.ReplaceAll(source, "\n", "\r\n"),
		"//govet-defer:ignore deadassign a reason\n" + all,
		"//govet-defer:ignore deadassign a reason\n\n//go:build !never\n\n// Package p is one.\n" + all,
		"//govet-defer:ignore losterror a reason\n" + none,
		"//lint:file-ignore SA4006 a reason\n\n" + all,
		all + "\n//lint:file-ignore U1000,SA4006 a reason\n",
		"//lint:file-ignore U1000 a reason\n\n" + none,
		"//nolint:staticcheck\n" + all,
	} {
		act := checktest.Run(t, checktest.Load(t, checktest.Module(t, map[string]string{"p.go": text})), silence.Analyzer).Roots[0]
		for call := range code.All[*ast.CallExpr](act.Package.Syntax[0]) {
			silenced := len(act.Result.(*silence.Comments).Silencing("deadassign", call.Pos())) > 0
			if silenced != (code.ShortName(call) == "quiet") {
				t.Errorf("%s: silenced is %t", act.Package.Fset.PositionFor(call.Pos(), false), silenced)
			}
		}
	}
}
