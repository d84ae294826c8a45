package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes"
)

// testData gathers the test data of every check into one module, so that the standard library is analysed once.
func testData(t *testing.T) string {
	files := map[string]string{}
	for _, check := range passes.All {
		root := os.DirFS(filepath.Join("../../passes", check.Name, "testdata/src"))
		folders, err := fs.Glob(root, "*")
		if err != nil || len(folders) == 0 {
			t.Fatalf("%s has no test data: %v", check.Name, err)
		}
		imports := regexp.MustCompile(`(?m)^((?:import |\t)(?:\S+ )?")(` + strings.Join(folders, "|") + `)"$`)
		names, _ := fs.Glob(root, "*/*.go") // the pattern is well formed
		for _, name := range names {
			source, err := fs.ReadFile(root, name)
			if err != nil {
				t.Fatal(err)
			}
			files[check.Name+"/"+name] = imports.ReplaceAllString(string(source), "${1}"+module+check.Name+`/$2"`)
		}
	}
	return checktest.Module(t, files)
}

const module = "example.com/m/"

// knownDifferences reads the lines of testdata/differences.txt that are not reasons.
func knownDifferences(t *testing.T) map[string]bool {
	text, err := os.ReadFile("testdata/differences.txt")
	if err != nil {
		t.Fatal(err)
	}
	known := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			known[line] = true
		}
	}
	return known
}

func TestARefactoringChangesNoFinding(t *testing.T) {
	loaded := checktest.Load(t, testData(t))
	originals, err := versionsOf(loaded)
	if err != nil {
		t.Fatal(err)
	}
	twins, err := compare(originals, sample{seed: 1, sites: 100})
	if err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	if err := reportTwins(&table, twins, false); err != nil {
		t.Fatal(err)
	}
	t.Log("\n" + table.String())

	for _, r := range refactorings {
		if !slices.ContainsFunc(twins, func(tw *twin) bool { return tw.refactoring == r && tw.hadFindings }) {
			t.Errorf("%s was applied to no function that has a finding", r.name)
		}
	}
	known := knownDifferences(t)
	gone := maps.Clone(known)
	for _, tw := range twins {
		for _, difference := range tw.differences {
			line := tw.refactoring.name + ": " + strings.TrimPrefix(tw.function, module) + " " + difference
			if delete(gone, line); !known[line] {
				t.Errorf("%s\t(%s:%d)", line, filepath.Base(tw.position.Filename), tw.position.Line)
			}
		}
	}
	for _, line := range slices.Sorted(maps.Keys(gone)) {
		t.Errorf("no longer differs, so take it out of testdata/differences.txt: %s", line)
	}
}
