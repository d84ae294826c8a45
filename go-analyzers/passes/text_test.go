package passes_test

import (
	"slices"
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes"
	"govet-defer/go-analyzers/suite"
)

func example(t *testing.T, doc, heading string) string {
	_, section, _ := strings.Cut(doc, "## "+heading+"\n\n```go\n")
	source, _, found := strings.Cut(section, "```")
	if !found {
		t.Fatalf("no example under %q in:\n%s", heading, doc)
	}
	return source
}

// TestExamples holds that the example on each check's page gets just that check's finding, and the corrected
// one none from the default checks or from it.
func TestExamples(t *testing.T) {
	files := map[string]string{}
	for _, check := range passes.All {
		files[check.Name+"/buggy/example.go"] = example(t, check.Doc, "Example")
		files[check.Name+"/correct/example.go"] = example(t, check.Doc, "Corrected")
	}
	analyzers, err := suite.New(suite.Settings{Enable: []string{"missingwrap"}})
	if err != nil {
		t.Fatal(err)
	}
	var got, want []string
	for _, act := range checktest.Run(t, checktest.Load(t, checktest.Module(t, files)), analyzers...).Roots {
		folder := strings.TrimPrefix(act.Package.PkgPath, "example.com/m/")
		if act.Analyzer.Name == "missingwrap" && !strings.HasPrefix(folder, "missingwrap") {
			continue
		}
		for range act.Diagnostics {
			got = append(got, folder+": "+act.Analyzer.Name)
		}
	}
	for _, check := range passes.All {
		want = append(want, check.Name+"/buggy: "+check.Name)
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}
