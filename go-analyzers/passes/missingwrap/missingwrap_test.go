package missingwrap_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/missingwrap"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), missingwrap.Analyzer, "a")
}
