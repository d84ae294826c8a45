package graph

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/store"
)

// Sources are the Go files of a package.
type Sources struct {
	Files    []File
	CgoFiles []File // those that import "C"
	Key      string // a hash of the package without its imports
}

// A File is a file of the user's, with the hash that it had when the run began.
type File struct {
	Path string
	Sum  string
}

// Check returns an error unless content is what was hashed. What is made from it would be kept under a wrong key.
func (f File) Check(content []byte) error {
	if store.Sum(content) != f.Sum {
		return fmt.Errorf("%s changed while it was being checked", f.Path)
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

// These bound the number of open files, and of C compilers.
var (
	reading   = make(chan struct{}, runtime.GOMAXPROCS(0))
	compiling = make(chan struct{}, runtime.GOMAXPROCS(0))
)

func (p *Package) readSources() (*Sources, error) {
	s := &Sources{}
	var err error
	if s.Files, err = p.hash(p.GoFiles); err != nil {
		return nil, err
	}
	if s.CgoFiles, err = p.hash(p.CgoFiles); err != nil {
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
	var ignored []File
	if p.Report {
		// A fix avoids the names that other builds declare.
		for _, name := range p.IgnoredFiles {
			file, _ := p.hash([]string{name}) // one that cannot be read declares nothing
			ignored = append(ignored, file...)
		}
	}
	s.Key = store.Key(p.graph.tool, p.graph.Platform, p.ID, p.Dir, p.Module, p.GoVersion, p.Imports, s.Files, s.CgoFiles, generated, ignored)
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

// cgoEntry is what the store keeps of a run of cgo. Which headers count is known only afterwards.
type cgoEntry struct {
	Output  *cgo.Output
	Headers string // their hash
}

func (p *Package) runCgo() (*cgo.Output, error) {
	if len(p.CgoFiles) == 0 {
		return &cgo.Output{}, nil
	}
	compiling <- struct{}{}
	defer func() { <-compiling }()
	g := p.graph
	flags, err := g.C.FlagsOf(p.Dir, p.CFlags, p.PkgConfig)
	if err != nil {
		return nil, err
	}
	files, err := p.hash(p.CgoFiles)
	if err != nil {
		return nil, err
	}
	// A new header in the package's folder hides one of the same name elsewhere.
	beside, _ := fs.Glob(os.DirFS(p.Dir), "*.h")
	key := store.Key(g.tool, g.Platform, g.C, p.Path(), files, flags, beside)
	var entry cgoEntry
	if g.Store.Get(key, &entry) {
		if headers, err := p.hash(entry.Output.Headers); err == nil && store.Key(headers) == entry.Headers {
			return entry.Output, nil
		}
	}

	input := cgo.Input{ImportPath: p.Path(), Dir: p.Dir, Overlay: g.Overlay, Flags: flags}
	for _, file := range files {
		input.Files = append(input.Files, file.Path)
	}
	output, err := g.C.Run(input, g.Scratch)
	if err != nil {
		return nil, err
	}
	headers, err := p.hash(output.Headers)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", cgo.ErrUnsupported, err)
	}
	for _, file := range files {
		if _, err := p.Read(file); err != nil {
			return nil, err
		}
	}
	return output, g.Store.Put(key, cgoEntry{output, store.Key(headers)})
}
