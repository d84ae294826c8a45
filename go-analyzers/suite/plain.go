package suite

import (
	"flag"
	"fmt"
	"os"
	"sync"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
)

// inPlainDriver makes up for what unitchecker and multichecker leave unsaid: which check made a finding, and that
// -fix, under which they print no finding, has left it as it was.
func inPlainDriver(a *analysis.Analyzer) {
	run := a.Run
	a.Run = func(pass *analysis.Pass) (any, error) {
		named := *pass
		named.Report = func(d analysis.Diagnostic) {
			if fix := flag.Lookup("fix"); fix != nil && fix.Value.String() == "true" {
				tellOfNoFixes()
			}
			d.Message = fmt.Sprintf("%s (%s)", d.Message, a.Name)
			pass.Report(d)
		}
		return run(&named)
	}
}

var tellOfNoFixes = sync.OnceFunc(func() { fmt.Fprintln(os.Stderr, finding.NoFixes) })
