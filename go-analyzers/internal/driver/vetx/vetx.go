// Package vetx reads and writes the types in the files that unitchecker passes from a package to its importers.
package vetx

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"go/token"
	"go/types"
	"os"

	"golang.org/x/tools/go/analysis/unitchecker"
	"golang.org/x/tools/go/gcexportdata"
)

// A file starts with "vetx" and the lengths of its types and of its facts, in four bytes each.
const headerSize = 12

// Encode returns the content of a file with the types of pkg and no facts. It has no positions, which no check needs.
func Encode(pkg *types.Package) ([]byte, error) {
	// The letter of the format, which package gcexportdata writes first, takes the place of the header's last byte.
	buffer := bytes.NewBuffer(make([]byte, headerSize-1))
	if err := gcexportdata.Write(buffer, token.NewFileSet(), pkg); err != nil {
		return nil, err
	}
	data := buffer.Bytes()
	copy(data, "vetx")
	binary.LittleEndian.PutUint64(data[4:], uint64(len(data)-headerSize))
	return data, nil
}

// An Importer imports the packages that one unit imports.
type Importer struct {
	cfg      *unitchecker.Config
	fset     *token.FileSet
	packages map[string]*types.Package
}

// NewImporter returns the importer for the unit that cfg describes.
func NewImporter(fset *token.FileSet, cfg *unitchecker.Config) *Importer {
	return &Importer{cfg, fset, map[string]*types.Package{"unsafe": types.Unsafe}}
}

// Import implements [types.Importer].
func (imp *Importer) Import(importPath string) (*types.Package, error) {
	path := imp.cfg.ImportMap[importPath]
	if pkg := imp.packages[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	data, err := os.ReadFile(imp.cfg.PackageVetx[path])
	if err != nil {
		return nil, err
	}
	if len(data) < headerSize || string(data[:4]) != "vetx" {
		return nil, fmt.Errorf("invalid vetx file for %q", path)
	}
	size := min(int(binary.LittleEndian.Uint32(data[4:])), len(data)-headerSize)
	// Package gcexportdata wants the letter of the format, which is "indexed", before the data.
	data[headerSize-1] = 'i'
	return gcexportdata.Read(bytes.NewReader(data[headerSize-1:headerSize+size]), imp.fset, imp.packages, path)
}
