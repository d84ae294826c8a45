package graph

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/store"
)

// Sources are the Go files of a package, as the type checker is to see them.
type Sources struct {
	Files     []File
	Generated []cgo.File // in place of the files that import "C"
	Headers   []string   // the C headers that these were made from
	Key       string     // a hash of the package without its imports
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
	var generated []string
	if len(p.CgoFiles) > 0 {
		output, err := p.runCgo()
		if err != nil {
			return nil, err
		}
		s.Generated, s.Headers = output.Files, output.Headers
		for _, file := range s.Generated {
			generated = append(generated, file.Name, store.Sum(file.Content))
		}
	}
	var others []File
	if p.Report {
		// A finding has the hash of its file, and a fix avoids the names that other builds declare.
		for _, name := range slices.Concat(p.CgoFiles, p.IgnoredFiles) {
			file, _ := p.hash([]string{name}) // one that cannot be read declares nothing
			others = append(others, file...)
		}
	}
	s.Key = store.Key(p.graph.tool, p.graph.Platform, p.ID, p.Dir, p.Module, p.GoVersion, p.Imports, s.Files, generated, others)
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
	if data, ok := g.Store.Get(key); ok && gob.NewDecoder(bytes.NewReader(data)).Decode(&entry) == nil {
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
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(cgoEntry{output, store.Key(headers)}); err != nil {
		return nil, err
	}
	return output, g.Store.Put(key, data.Bytes())
}
