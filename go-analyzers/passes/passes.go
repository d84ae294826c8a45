// Package passes lists the checks. Each is an analyzer in a package of its own.
package passes

import (
	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/passes/deadassign"
	"govet-defer/go-analyzers/passes/deferclose"
	"govet-defer/go-analyzers/passes/earlyrelease"
	"govet-defer/go-analyzers/passes/losterror"
	"govet-defer/go-analyzers/passes/lostpanic"
	"govet-defer/go-analyzers/passes/missingdefer"
	"govet-defer/go-analyzers/passes/missingwrap"
	"govet-defer/go-analyzers/passes/namedresult"
	"govet-defer/go-analyzers/passes/nilcleanup"
	"govet-defer/go-analyzers/passes/skippedcleanup"
	"govet-defer/go-analyzers/passes/staleerror"
	"govet-defer/go-analyzers/passes/unreleased"
	"govet-defer/go-analyzers/passes/wrapformat"
)

// All holds every check in order of precedence: where two see the same loss, the first that is switched on reports.
var All = []*analysis.Analyzer{
	missingdefer.Analyzer,
	wrapformat.Analyzer,
	namedresult.Analyzer,
	losterror.Analyzer,
	staleerror.Analyzer,
	deferclose.Analyzer,
	deadassign.Analyzer,
	missingwrap.Analyzer,
	nilcleanup.Analyzer,
	skippedcleanup.Analyzer,
	lostpanic.Analyzer,
	unreleased.Analyzer,
	earlyrelease.Analyzer,
}
