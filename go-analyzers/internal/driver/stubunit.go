package driver

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/driver/graph"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/stub"
	"govet-defer/go-analyzers/internal/model/summary"
)

// replaceStub makes u, which go vet has described as a stub, the package that the stub stands for.
func (u *unit) replaceStub() error {
	folder := u.Dir
	var real stub.Unit
	if err := readJSON(filepath.Join(folder, stub.UnitFile), &real); err != nil {
		return err
	}
	if real.Error != "" {
		fail(real.Error)
	}
	for path, stubPath := range real.Stubs {
		// A package that has failed leaves no file, and unitchecker then says so.
		if file, ok := u.PackageVetx[stubPath]; ok {
			if err := checkCached(file); err != nil {
				return err
			}
			real.Vetx[path] = file
		}
	}
	if !real.Importable {
		// Go vet caches a result only together with this file.
		if err := os.WriteFile(u.VetxOutput, nil, 0o666); err != nil {
			return err
		}
		u.VetxOutput = ""
	}
	u.ID, u.ImportPath, u.Dir = real.ID, graph.PathOf(real.ID), real.Dir
	u.GoVersion, u.ModulePath, u.Module = real.GoVersion, real.Module, nil
	u.ImportMap, u.PackageVetx = real.ImportMap, real.Vetx
	u.reports, u.cgoDir = real.Report, filepath.Join(folder, stub.CgoFolder)
	u.hashed = slices.Concat(real.Sources.Files, real.Sources.CgoFiles, real.Sources.Ignored)
	u.GoFiles, u.IgnoredFiles = graph.Paths(real.Sources.Files), graph.Paths(real.Sources.Ignored)
	for _, name := range real.Generated {
		u.GoFiles = append(u.GoFiles, filepath.Join(u.cgoDir, name))
	}
	u.stubsDir = filepath.Dir(folder)
	summary.Analyzer.Run = summary.RunWith(newDependencies(u.stubsDir).summary, real.Importable)
	return nil
}

// checkCached returns an error for a damaged file of Go's cache, which is named after its hash. Go checks only its size.
func checkCached(path string) error {
	want, ok := strings.CutSuffix(filepath.Base(path), "-d")
	if !ok {
		return nil
	}
	sum, err := store.SumFile(path)
	if err == nil && sum != want {
		return fmt.Errorf("%s is damaged", path)
	}
	return err
}
