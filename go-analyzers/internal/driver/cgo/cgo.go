// Package cgo turns the files that import "C" into plain Go, as the go command does, but compiles no C.
package cgo

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Tools are the programs and flags that the go command would use.
type Tools struct {
	Cgo       string
	CC        []string
	PkgConfig string
	Flags     []string          // CGO_CPPFLAGS and CGO_CFLAGS
	Env       map[string]string // for all of them
}

// Input is one package.
type Input struct {
	ImportPath string
	Dir        string
	Files      []string          // the absolute paths of those that import "C"
	Overlay    map[string]string // of these, the replaced ones
	Flags      []string          // from [Tools.FlagsOf]
}

// Output is what cgo makes of a package.
type Output struct {
	Files   []File
	Headers []string // the absolute paths of all that were included
}

// A File is a Go file that cgo wrote.
type File struct {
	Name    string
	Content []byte
}

// Run runs cgo, with its files in a new folder below scratch.
func (t *Tools) Run(in Input, scratch string) (*Output, error) {
	objdir, err := os.MkdirTemp(scratch, "cgo")
	if err != nil {
		return nil, err
	}
	flags := slices.Concat([]string{"-I", objdir}, t.Flags, in.Flags)
	args := []string{"-objdir", objdir, "-importpath", in.ImportPath}
	// The runtime's own packages cannot import what imports them.
	switch in.ImportPath {
	case "runtime/cgo":
		args = append(args, "-import_runtime_cgo=false", "-import_syscall=false")
	case "runtime/race", "runtime/msan", "runtime/asan":
		args = append(args, "-import_syscall=false")
	}
	var sources, rewrites, cFiles []string
	names := []string{"_cgo_gotypes.go"}
	for _, path := range in.Files {
		sources = append(sources, cmp.Or(in.Overlay[path], path))
		if replacement := in.Overlay[path]; replacement != "" {
			rewrites = append(rewrites, replacement+"=>"+path)
		}
		stem := strings.TrimSuffix(filepath.Base(path), ".go")
		names = append(names, stem+".cgo1.go")
		cFiles = append(cFiles, filepath.Join(objdir, stem+".cgo2.c"))
	}
	args = append(args, "-srcdir", "", "-trimpath", strings.Join(rewrites, ";"), "--")
	if _, err := t.run(in.Dir, slices.Concat([]string{t.Cgo}, args, flags, sources)); err != nil {
		return nil, err
	}

	out := &Output{}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(objdir, name))
		if err != nil {
			return nil, err
		}
		out.Files = append(out.Files, File{name, content})
	}
	rules, err := t.run(in.Dir, slices.Concat(t.CC, []string{"-M", "-w", "-I", in.Dir}, flags, cFiles))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	for _, path := range prerequisites(rules) {
		if !filepath.IsAbs(path) {
			path = filepath.Join(in.Dir, path)
		}
		if filepath.Dir(path) != objdir {
			out.Headers = append(out.Headers, path)
		}
	}
	slices.Sort(out.Headers)
	out.Headers = slices.Compact(out.Headers)
	return out, nil
}

// prerequisites returns the files that make rules depend on.
func prerequisites(rules string) []string {
	unescape := strings.NewReplacer(`\ `, " ", `\#`, "#", "$$", "$")
	var paths []string
	for _, word := range regexp.MustCompile(`(?:\\ |\S)+`).FindAllString(rules, -1) {
		if word != `\` && !strings.HasSuffix(word, ":") {
			paths = append(paths, unescape.Replace(word))
		}
	}
	return paths
}

// run returns a command's standard output. Its error is what the command said.
func (t *Tools) run(dir string, command []string) (string, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "TERM=dumb", "CGO_LDFLAGS=")
	for name, value := range t.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	var said bytes.Buffer
	cmd.Stderr = &said
	output, err := cmd.Output()
	if err != nil && said.Len() > 0 {
		err = errors.New(strings.TrimSpace(said.String()))
	}
	return string(output), err
}
