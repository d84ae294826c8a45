package wrapformat_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/wrapformat"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), wrapformat.Analyzer, "a")
}
