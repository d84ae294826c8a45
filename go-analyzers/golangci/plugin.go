// Package golangci is a golangci-lint module plugin, which it knows by the name govetdefer.
package golangci

import (
	"fmt"
	"go/token"
	"maps"
	"path/filepath"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/finding/silence"
	"govet-defer/go-analyzers/suite"
)

func init() { register.Plugin("govetdefer", newPlugin) }

type plugin struct{ settings suite.Settings }

func newPlugin(raw any) (register.LinterPlugin, error) {
	settings, err := register.DecodeSettings[suite.Settings](raw)
	return plugin{settings}, err
}

func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	analyzers, err := suite.New(p.settings)
	for _, a := range analyzers {
		adapt(a)
	}
	return analyzers, err
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

// adapt makes a report one issue for each finding, and leave to golangci-lint the comments that it applies itself.
func adapt(a *analysis.Analyzer) {
	run := a.Run
	a.Run = func(pass *analysis.Pass) (any, error) {
		adapted := *pass
		adapted.ResultOf = maps.Clone(pass.ResultOf)
		adapted.ResultOf[silence.Analyzer] = pass.ResultOf[silence.Analyzer].(*silence.Comments).InGolangci()
		adapted.Report = func(d analysis.Diagnostic) { pass.Report(asOneIssue(d, pass.Fset)) }
		return run(&adapted)
	}
}

// asOneIssue moves the related places into the message, since golangci-lint makes an issue of each.
func asOneIssue(d analysis.Diagnostic, fset *token.FileSet) analysis.Diagnostic {
	var places []string
	for _, related := range d.Related {
		at := fset.Position(related.Pos)
		places = append(places, fmt.Sprintf("%s:%d: %s", filepath.Base(at.Filename), at.Line, related.Message))
	}
	if len(places) > 0 {
		d.Message = fmt.Sprintf("%s (%s)", d.Message, strings.Join(places, "; "))
	}
	d.Related = nil
	return d
}
