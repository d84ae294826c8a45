package golangci_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"

	_ "govet-defer/go-analyzers/golangci"
)

func build(settings map[string]any) (string, error) {
	newPlugin, err := register.GetPlugin("govetdefer")
	if err != nil {
		return "", err
	}
	plugin, err := newPlugin(settings)
	if err != nil {
		return "", err
	}
	analyzers, err := plugin.BuildAnalyzers()
	return fmt.Sprint(analyzers), err
}

func TestSettingsChooseTheChecks(t *testing.T) {
	// golangci-lint hands over the keys in lower case.
	got, err := build(map[string]any{
		"enable":      []string{"missingwrap"},
		"disable":     []string{"deadassign", "losterror"},
		"strictclose": true,
		"helpers":     []any{map[string]any{"pkgpath": "example.com/trace", "funcname": "Span.End", "argpos": 0}},
	})
	if want := "[missingdefer wrapformat namedresult staleerror deferclose missingwrap nilcleanup skippedcleanup lostpanic]"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	for want, settings := range map[string]map[string]any{
		"deadasign": {"disable": []string{"deadasign"}},
		"strict":    {"strict": true},
	} {
		if _, err := build(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that names %s", err, want)
		}
	}
}
