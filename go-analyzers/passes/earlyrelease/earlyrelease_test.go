package earlyrelease_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/earlyrelease"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), earlyrelease.Analyzer, "a")
}
