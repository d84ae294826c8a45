package lostpanic_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/lostpanic"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), lostpanic.Analyzer, "a")
}
