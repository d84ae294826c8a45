// Package driver is the vettool as the npm package runs it.
//
// It differs from the bare vettool in three ways. It hands over findings as data (see package wire). It learns the
// dependencies beforehand (see [Prepare]), and is then run on stubs (see package stub). And what it prints for a
// package depends on nothing but go vet's cache key: that key leaves out whether the package was asked for or only
// imported, so a tool that heeds the difference has its findings lost or replayed by the next run with another scope.
package driver

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"govet-defer/go-analyzers/internal/model/summary"
)

// Run answers one call from go vet, with the findings of checks.
func Run(checks []*analysis.Analyzer, args []string) error {
	if len(args) == 0 {
		return errors.New("no arguments")
	}
	switch last := args[len(args)-1]; {
	case last == "-flags":
		_, err := fmt.Println(`[{"Name": "json", "Bool": true, "Usage": "print findings as JSON"}]`)
		return err
	case last == "-V=full":
		return printIdentity()
	case strings.HasSuffix(last, ".cfg"):
		return check(checks, last)
	}
	return fmt.Errorf("unexpected arguments %q", args)
}

// largeUnit is the size of source from which a package gets more than one thread.
const largeUnit = 1 << 20

// check analyses the package that the file at path describes, and ends the program.
func check(checks []*analysis.Analyzer, path string) error {
	// Go vet fills the cores with other packages, and on a small one a second thread costs more than it saves.
	threads := runtime.GOMAXPROCS(1)
	collectAbove(unitHeap, 100)
	settings, err := readSettings()
	if err != nil {
		return err
	}
	u, err := openUnit(path, settings)
	if err != nil {
		return err
	}
	if err := summary.Analyzer.Flags.Set("helpers", string(settings.Helpers)); err != nil {
		return err
	}
	if err := u.read(); err != nil {
		return err
	}
	if u.size() > largeUnit {
		runtime.GOMAXPROCS(threads)
	}
	if u.hasOverlay() {
		if errs := u.typeErrors(); len(errs) > 0 {
			fail(strings.Join(errs, "\n"))
		}
	}
	if err := u.snapshot(); err != nil {
		return err
	}
	if path, err = u.save(); err != nil {
		return err
	}
	analyzer := summary.Analyzer
	if u.reports {
		analyzer = newCollector(checks, u, settings.Debug)
	}
	if u.stubsDir != "" {
		analyzer.Requires = append(analyzer.Requires, newExposer(u))
	}
	os.Args = []string{os.Args[0], "-json", path}
	unitchecker.Main(supervise(analyzer, u))
	return nil
}

// fail ends the program on a fault in the user's code. Like unitchecker, it prints it without the program's name.
func fail(message string) {
	fmt.Fprintln(os.Stderr, message)
	os.Exit(1)
}

// save writes the unit's description for unitchecker, and returns the file's path.
func (u *unit) save() (string, error) {
	// Unitchecker is silent about a package that is only imported, even about why it fails.
	u.VetxOnly = false
	data, err := json.Marshal(&u.Config)
	if err != nil {
		return "", err
	}
	path := filepath.Join(u.workDir, "driver.cfg")
	return path, os.WriteFile(path, data, 0o666)
}
