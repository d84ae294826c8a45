package losterror_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/losterror"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), losterror.Analyzer, "a")
}
