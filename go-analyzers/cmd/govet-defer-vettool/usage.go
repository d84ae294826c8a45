package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"govet-defer/go-analyzers/internal/finding"
)

// isForUnitchecker reports whether args are a call from go vet, or ask for unitchecker's list of checks and flags.
func isForUnitchecker(args []string) bool {
	if len(args) == 0 {
		return false
	}
	last := args[len(args)-1]
	return args[0] == "help" || last == "-flags" || last == "-V=full" || strings.HasSuffix(last, ".cfg")
}

// printUsage answers a user who runs the program as staticcheck or errcheck are run.
func printUsage(args []string) {
	program, err := os.Executable()
	if err != nil {
		program = os.Args[0]
	}
	if strings.Contains(program, " ") {
		program = `"` + program + `"`
	}
	packages := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return !strings.HasPrefix(arg, "./") })
	if len(packages) == 0 {
		packages = []string{"./..."}
	}
	fmt.Fprintf(os.Stderr, `govet-defer-vettool checks nothing by itself. Let go vet run it:

	go vet -vettool=%[1]s %[2]s

To list its checks and flags:

	%[1]s help
`, program, strings.Join(packages, " "))
}

// asksForFixes reports whether args come from go vet -fix or go fix.
func asksForFixes(args []string) bool {
	return strings.HasSuffix(args[len(args)-1], ".cfg") && slices.ContainsFunc(args, func(arg string) bool {
		value, hasValue := strings.CutPrefix(arg, "-fix=")
		on, _ := strconv.ParseBool(value)
		return arg == "-fix" || hasValue && on
	})
}

// refuseFixes fails the unit that the file at config describes, and with it the run. A mere note would not do: the go
// command caches a success, and does not print it again. It writes no result, so no unit of the run is cached.
func refuseFixes(config string) error {
	data, err := os.ReadFile(config)
	if err != nil {
		return err
	}
	var unit unitchecker.Config
	if err := json.Unmarshal(data, &unit); err != nil {
		return fmt.Errorf("cannot read %s: %w", config, err)
	}
	// The failure of a package that is only imported would not fail the run.
	if unit.VetxOnly || isLaterUnit(config) {
		return nil
	}
	return errors.New(finding.NoFixes)
}

// isLaterUnit reports whether another unit of this run has asked before, so that a run says it once, not once for each
// package. The go command gives each unit a folder in its own scratch folder, which it removes at the end.
func isLaterUnit(config string) bool {
	scratch := filepath.Dir(filepath.Dir(config))
	if !strings.HasPrefix(filepath.Base(scratch), "go-build") {
		return false
	}
	return errors.Is(os.Mkdir(filepath.Join(scratch, "govet-defer-refused"), 0o777), fs.ErrExist)
}
