package golangci_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	_ "govet-defer/go-analyzers/golangci"
	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes"
)

func build(settings map[string]any) ([]*analysis.Analyzer, error) {
	newPlugin, err := register.GetPlugin("govetdefer")
	if err != nil {
		return nil, err
	}
	plugin, err := newPlugin(settings)
	if err != nil {
		return nil, err
	}
	return plugin.BuildAnalyzers()
}

func TestSettingsChooseTheChecks(t *testing.T) {
	// golangci-lint hands over the keys in lower case.
	got, err := build(map[string]any{
		"enable":      []string{"missingwrap"},
		"disable":     []string{"deadassign", "losterror"},
		"strictclose": true,
		"helpers":     []any{map[string]any{"pkgpath": "example.com/trace", "funcname": "Span.End", "argpos": 0}},
	})
	want := slices.DeleteFunc(slices.Clone(passes.All), func(a *analysis.Analyzer) bool {
		return a.Name == "deadassign" || a.Name == "losterror"
	})
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]map[string]any{
		"deadasign": {"disable": []string{"deadasign"}},
		"warn":      {"minor": "warn"},
		"strict":    {"strict": true},
	} {
		if _, err := build(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that names %s", err, want)
		}
	}
}

func diagnostics(t *testing.T, settings map[string]any, source string) []analysis.Diagnostic {
	t.Helper()
	analyzers, err := build(settings)
	if err != nil {
		t.Fatal(err)
	}
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source}))
	var all []analysis.Diagnostic
	for _, act := range checktest.Run(t, pkgs, analyzers...).Roots {
		all = append(all, act.Diagnostics...)
	}
	return all
}

const overwrites = `package p

func Run(step func() error) (err error) {
	defer func() { err = step() }() %s
	return step()
}
`

func TestRelatedPlacesAreInTheMessage(t *testing.T) {
	got := diagnostics(t, nil, fmt.Sprintf(overwrites, ""))
	if len(got) != 1 || len(got[0].Related) > 0 || !strings.Contains(got[0].Message, " (p.go:5: ") {
		t.Errorf("got %+v, want one diagnostic that names line 5 in its message alone", got)
	}
}

func TestGolangciIsLeftTheCommentsThatItReads(t *testing.T) {
	for comment, want := range map[string]int{
		"//nolint":                          1,
		"//nolint:all":                      1,
		"//nolint:govetdefer // on purpose": 1,
		"// nolint:losterror, GovetDefer":   1,
		"//nolint:losterror":                0,
		"//nolint:govet-defer":              0,
		"//nolint:govetdefer on purpose":    0,
		"// on purpose //nolint:govetdefer": 0,
		"//govet-defer:ignore losterror ok": 0,
	} {
		if got := diagnostics(t, nil, fmt.Sprintf(overwrites, comment)); len(got) != want {
			t.Errorf("%s: got %d diagnostics, want %d", comment, len(got), want)
		}
	}
}

func TestMinorOffHidesOnlyMinorFindings(t *testing.T) {
	source := fmt.Sprintf(overwrites, "") + `
func Count(next func() int) int {
	n := next()
	n = next()
	return n
}
`
	for minor, want := range map[string]int{"error": 2, "off": 1} {
		if got := diagnostics(t, map[string]any{"minor": minor}, source); len(got) != want {
			t.Errorf("minor %s: got %+v, want %d diagnostics", minor, got, want)
		}
	}
}
