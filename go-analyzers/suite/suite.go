// Package suite offers the checks as one set, in which one defect gives one finding.
//
// Hand [Analyzers] or [New] to unitchecker.Main or multichecker.Main. The analyzers in the packages below passes
// work alone too, but each then reports all that it sees, whatever the others do.
package suite

import (
	"flag"
	"fmt"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/finding/silence"
	"govet-defer/go-analyzers/internal/model/summary"
	"govet-defer/go-analyzers/passes"
	"govet-defer/go-analyzers/passes/deferclose"
	"govet-defer/go-analyzers/passes/missingwrap"
	"govet-defer/go-analyzers/passes/namedresult"
)

// Settings choose and tune the checks.
type Settings struct {
	Enable      []string               // beside the default checks, which are all but missingwrap
	Disable     []string               //
	StrictClose bool                   // report every deferred Close or Flush that drops an error
	Helpers     []namedresult.Deferred // helpers that cannot be inferred
	Minor       string                 // "off" hides the findings that lose no failure; "error", the default, reports them
}

// New returns the checks that settings switch on.
func New(settings Settings) ([]*analysis.Analyzer, error) {
	for _, name := range slices.Concat(settings.Enable, settings.Disable) {
		if !slices.ContainsFunc(passes.All, func(check *analysis.Analyzer) bool { return check.Name == name }) {
			return nil, fmt.Errorf("unknown check %q; the checks are %v", name, passes.All)
		}
	}
	if !slices.Contains([]string{"", "error", "off"}, settings.Minor) {
		return nil, fmt.Errorf(`minor must be "error" or "off", not %q: only the govet-defer command has warnings`, settings.Minor)
	}
	checks := slices.Clone(passes.All)
	checks[slices.Index(checks, namedresult.Analyzer)] = namedresult.NewAnalyzer(settings.Helpers...)
	checks = slices.DeleteFunc(checks, func(check *analysis.Analyzer) bool {
		return slices.Contains(settings.Disable, check.Name) || !byDefault(check.Name) && !slices.Contains(settings.Enable, check.Name)
	})
	return rank(checks, func(string) bool { return true }, &settings), nil
}

// Analyzers returns every check, for a driver that chooses among them by the usual flags, such as -deadassign=false.
// missingwrap reports only when it is asked for, by -missingwrap or -missingwrap.enable.
// The other settings are the flags -deferclose.strict and -namedresult.helpers.
// Each message ends with the name of its check, which such drivers do not print.
func Analyzers() []*analysis.Analyzer {
	var settings Settings
	var wrap bool
	analyzers := rank(passes.All, func(name string) bool { return chosen(name, byDefault(name) || wrap) }, &settings)
	for _, a := range analyzers {
		inPlainDriver(a)
		switch a.Name {
		case deferclose.Analyzer.Name:
			a.Flags.BoolVar(&settings.StrictClose, "strict", false, "report every deferred Close or Flush that drops an error")
		case missingwrap.Analyzer.Name:
			a.Flags.BoolVar(&wrap, "enable", false, "run missingwrap beside the other checks")
		case namedresult.Analyzer.Name:
			helpers := summary.Analyzer.Flags.Lookup("helpers")
			a.Flags.Var(helpers.Value, helpers.Name, helpers.Usage)
		}
	}
	return analyzers
}

func byDefault(name string) bool { return name != missingwrap.Analyzer.Name }

// chosen reads the driver's flags as the driver does: once one check is named, only those that are named run.
func chosen(name string, otherwise bool) bool {
	set := map[string]bool{}
	anyNamed := false
	flag.Visit(func(f *flag.Flag) {
		if slices.ContainsFunc(passes.All, func(check *analysis.Analyzer) bool { return check.Name == f.Name }) {
			set[f.Name] = f.Value.String() == "true"
			anyNamed = anyNamed || set[f.Name]
		}
	})
	if on, ok := set[name]; ok {
		return on
	}
	return otherwise && !anyNamed
}

// rank wraps each check, so that it leaves to the earlier ones that are on the losses which they report.
func rank(checks []*analysis.Analyzer, on func(name string) bool, settings *Settings) []*analysis.Analyzer {
	ranked := make([]*analysis.Analyzer, len(checks))
	for i, check := range checks {
		ranked[i] = &analysis.Analyzer{
			Name:     check.Name,
			Doc:      check.Doc,
			Requires: append(slices.Clone(checks[:i+1]), silence.Analyzer),
			Run: func(pass *analysis.Pass) (any, error) {
				if !on(check.Name) {
					return nil, nil
				}
				claimed := map[token.Pos]bool{}
				for _, earlier := range checks[:i] {
					if on(earlier.Name) {
						claim(claimed, findingsOf(pass, earlier, settings.StrictClose))
					}
				}
				finding.Report(pass, slices.DeleteFunc(findingsOf(pass, check, settings.StrictClose), func(f finding.Finding) bool {
					isHidden := f.Minor && settings.Minor == "off"
					return isHidden || slices.ContainsFunc(f.Losses, func(loss token.Pos) bool { return claimed[loss] })
				}))
				return nil, nil
			},
		}
	}
	return ranked
}

func findingsOf(pass *analysis.Pass, check *analysis.Analyzer, strict bool) []finding.Finding {
	var findings []finding.Finding
	for _, f := range pass.ResultOf[check].([]finding.Finding) {
		if strict || !f.Strict {
			f.Strict = false
			findings = append(findings, f)
		}
	}
	return findings
}

func claim(claimed map[token.Pos]bool, findings []finding.Finding) {
	for _, f := range findings {
		for _, loss := range f.Losses {
			claimed[loss] = true
		}
	}
}
