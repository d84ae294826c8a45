package skippedcleanup_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"govet-defer/go-analyzers/passes/skippedcleanup"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), skippedcleanup.Analyzer, "a", "aliases", "command")
}
