package graph

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"govet-defer/go-analyzers/internal/driver/cgo"
	"govet-defer/go-analyzers/internal/driver/store"
)

// compiling bounds the number of C compilers.
var compiling = make(chan struct{}, runtime.GOMAXPROCS(0))

// cgoEntry is what the store keeps of a run of cgo. Which headers count is known only afterwards.
type cgoEntry struct {
	Output  *cgo.Output
	Headers string // see headersKey
}

func (p *Package) runCgo() (*cgo.Output, error) {
	if len(p.CgoFiles) == 0 {
		return &cgo.Output{}, nil
	}
	compiling <- struct{}{}
	defer func() { <-compiling }()
	g := p.graph
	flags, err := g.C.FlagsOf(p.Dir, p.CPPFlags, p.PkgConfig, p.CFlags)
	if err != nil {
		return nil, err
	}
	files, err := p.cgoFiles()
	if err != nil {
		return nil, err
	}
	key := store.Key(g.tool, g.Platform, g.C, p.Path(), files, flags)
	var entry cgoEntry
	if g.Store.Get(key, &entry) {
		if headers, err := p.headersKey(entry.Output); err == nil && headers == entry.Headers {
			return entry.Output, nil
		}
	}

	input := cgo.Input{ImportPath: p.Path(), Dir: p.Dir, Flags: flags}
	for _, file := range files {
		content, err := p.Read(file)
		if err != nil {
			return nil, err
		}
		input.Files = append(input.Files, cgo.File{Name: file.Path, Content: content})
	}
	started := time.Now()
	output, err := g.C.Run(input, g.Scratch)
	if err != nil {
		return nil, err
	}
	headers, err := p.headersKey(output)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", cgo.ErrUnsupported, err)
	}
	// Headers can be hashed only now. The hash of one that was saved meanwhile may not be that of what cgo has read.
	isYoung := func(path string) bool { return mayHaveChanged(path, started) }
	if slices.ContainsFunc(slices.Concat(output.Headers, output.Folders), isYoung) {
		return output, nil
	}
	return output, g.Store.Put(key, cgoEntry{output, headers})
}

// headersKey hashes the headers that cgo has read, and the names in the folders where a new one could hide them.
func (p *Package) headersKey(output *cgo.Output) (string, error) {
	headers, err := p.hash(output.Headers)
	names := make([][]string, len(output.Folders))
	for i, folder := range output.Folders {
		entries, _ := os.ReadDir(folder) // the compiler finds nothing there either
		for _, entry := range entries {
			if !strings.HasSuffix(entry.Name(), ".go") {
				names[i] = append(names[i], entry.Name())
			}
		}
	}
	return store.Key(headers, names), err
}

// mayHaveChanged reports whether what lies at path is younger than since, or too close to it to tell.
func mayHaveChanged(path string, since time.Time) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	changed := info.ModTime()
	// Unlike that time, the one of the last change of status is not kept by a rename. Systems differ in its name.
	for _, name := range []string{"Ctim", "Ctimespec"} {
		if field := reflect.ValueOf(info.Sys()).Elem().FieldByName(name); field.IsValid() {
			changed = time.Unix(field.Field(0).Int(), field.Field(1).Int())
		}
	}
	tick := 20 * time.Millisecond
	if changed.Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	return changed.Add(tick).After(since)
}
