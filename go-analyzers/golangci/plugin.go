// Package golangci is a golangci-lint module plugin, which it knows by the name govetdefer.
package golangci

import (
	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/suite"
)

func init() { register.Plugin("govetdefer", newPlugin) }

type plugin struct{ settings suite.Settings }

func newPlugin(raw any) (register.LinterPlugin, error) {
	settings, err := register.DecodeSettings[suite.Settings](raw)
	return plugin{settings}, err
}

func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) { return suite.New(p.settings) }

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }
