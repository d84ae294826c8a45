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

// A File is a source file as it was when the run began.
type File struct {
	Path string
	Sum  string // its hash, or nothing where that of its module stands for it
	Size int64  // only where there is no Sum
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
	if f.Sum == "" && int64(len(content)) != f.Size || f.Sum != "" && store.Sum(content) != f.Sum {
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
	describe := p.hash
	if p.ModuleSum != "" {
		describe = p.measure
	}
	if s.Files, err = describe(p.GoFiles); err != nil {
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
	s.Key = store.Key(p.graph.tool, p.graph.Platform, p.ID, p.Dir, p.Module, p.ModuleSum, p.GoVersion, p.Imports, s.Files, s.CgoFiles, generated, s.Ignored)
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
		files[i] = File{Path: path, Sum: sum}
	}
	return files, nil
}

// measure is hash for the module cache, which has most of the code, and which Go keeps read-only. The sizes only guard
// against an edit that was made there all the same.
func (p *Package) measure(names []string) ([]File, error) {
	files := make([]File, len(names))
	for i, name := range names {
		path := filepath.Join(p.Dir, name)
		info, err := os.Stat(p.graph.actual(path))
		if err != nil {
			return nil, err
		}
		files[i] = File{Path: path, Size: info.Size()}
	}
	return files, nil
}
