package namedresult_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/namedresult"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), namedresult.Analyzer, "a")
}

func TestListedHelpers(t *testing.T) {
	analyzer := namedresult.NewAnalyzer(
		namedresult.Deferred{PkgPath: "listed", FuncName: "Span.End", ArgPos: 0},
		namedresult.Deferred{PkgPath: "listed", FuncName: "Count", ArgPos: 1},
	)
	analysistest.Run(t, analysistest.TestData(), analyzer, "listed")
}
