package graph

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"govet-defer/go-analyzers/internal/driver/store"
)

// Sources are the Go files of a package.
type Sources struct {
	Files    []File
	CgoFiles []File // those that import "C"
	Ignored  []File // those of other builds, if the checks run on the package: a fix avoids the names that they declare
	Key      string // a hash of the package without its imports
}

// A File is a file of the user's, with the hash that it had when the run began.
type File struct {
	Path string
	Sum  string
}

// Paths returns the paths of files.
func Paths(files []File) []string {
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = file.Path
	}
	return paths
}

// ErrChanged follows the name of a file or folder. TypeScript knows these words, and starts the run anew.
var ErrChanged = errors.New("changed while it was being checked")

// Check returns an error unless content is what was hashed. What is made from it would be kept under a wrong key.
func (f File) Check(content []byte) error {
	if store.Sum(content) != f.Sum {
		return fmt.Errorf("%s %w", f.Path, ErrChanged)
	}
	return nil
}

// Read returns the content of one of p's files.
func (p *Package) Read(f File) ([]byte, error) {
	reading <- struct{}{}
	defer func() { <-reading }()
	content, err := os.ReadFile(p.graph.actual(f.Path))
	if err != nil {
		return nil, err
	}
	return content, f.Check(content)
}

// reading bounds the number of open files.
var reading = make(chan struct{}, runtime.GOMAXPROCS(0))

func (p *Package) readSources() (*Sources, error) {
	s := &Sources{}
	var err error
	if s.Files, err = p.hash(p.GoFiles); err != nil {
		return nil, err
	}
	if s.CgoFiles, err = p.cgoFiles(); err != nil {
		return nil, err
	}
	var generated []string
	// The C library is taken not to change what the standard library means.
	if !p.Standard {
		output, err := p.Cgo()
		if err != nil {
			return nil, err
		}
		for _, file := range output.Files {
			generated = append(generated, file.Name, store.Sum(file.Content))
		}
	}
	if p.Report {
		for _, name := range p.IgnoredFiles {
			file, _ := p.hash([]string{name}) // one that cannot be read declares nothing
			s.Ignored = append(s.Ignored, file...)
		}
	}
	s.Key = store.Key(p.graph.tool, p.graph.Platform, p.ID, p.Dir, p.Module, p.GoVersion, p.Imports, s.Files, s.CgoFiles, generated, s.Ignored)
	return s, nil
}

// hash takes names in p's folder, or absolute paths.
func (p *Package) hash(names []string) ([]File, error) {
	reading <- struct{}{}
	defer func() { <-reading }()
	files := make([]File, len(names))
	for i, path := range names {
		if !filepath.IsAbs(path) {
			path = filepath.Join(p.Dir, path)
		}
		sum, err := store.SumFile(p.graph.actual(path))
		if err != nil {
			return nil, err
		}
		files[i] = File{path, sum}
	}
	return files, nil
}
