package nilcleanup_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/nilcleanup"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), nilcleanup.Analyzer, "a")
}
