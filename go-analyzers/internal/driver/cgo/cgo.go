// Package cgo turns the files that import "C" into plain Go, as the go command does, but compiles no C.
package cgo

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Tools are the programs and flags that the go command would use.
type Tools struct {
	Cgo       string
	CC        []string
	PkgConfig string
	CPPFlags  []string          // CGO_CPPFLAGS
	CFlags    []string          // CGO_CFLAGS
	Env       map[string]string // for all of them
}

// Input is one package.
type Input struct {
	ImportPath string
	Dir        string
	Files      []File // those that import "C", named by their absolute paths
	Flags      Flags
}

// Output is what cgo makes of a package.
type Output struct {
	Files   []File
	Headers []string // the absolute paths of all that were included
	Folders []string // those in which a new file could be included in place of one of them. Some may not exist
}

// A File is a Go file that cgo reads or writes.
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
	flags := slices.Concat(t.CPPFlags, in.Flags.CPP, []string{"-I", objdir}, t.CFlags, in.Flags.C)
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
	for _, file := range in.Files {
		// Cgo reads a copy, which nobody can save meanwhile.
		source := filepath.Join(objdir, filepath.Base(file.Name))
		if err := os.WriteFile(source, file.Content, 0o666); err != nil {
			return nil, err
		}
		sources, rewrites = append(sources, source), append(rewrites, source+"=>"+file.Name)
		stem := strings.TrimSuffix(filepath.Base(file.Name), ".go")
		names = append(names, stem+".cgo1.go")
		cFiles = append(cFiles, filepath.Join(objdir, stem+".cgo2.c"))
	}
	args = append(args, "-srcdir", "", "-trimpath", strings.Join(rewrites, ";"), "--")
	if _, _, err := t.run(in.Dir, slices.Concat([]string{t.Cgo}, args, flags, sources)); err != nil {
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
	if out.Headers, out.Folders, err = t.headersOf(in.Dir, objdir, flags, cFiles); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	return out, nil
}

// run returns what a command prints. Its error is what the command said.
func (t *Tools) run(dir string, command []string, env ...string) (stdout, stderr string, err error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = slices.Concat(cmd.Environ(), []string{"TERM=dumb", "CGO_LDFLAGS="}, env)
	for name, value := range t.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	var said bytes.Buffer
	cmd.Stderr = &said
	output, err := cmd.Output()
	if err != nil && said.Len() > 0 {
		err = errors.New(strings.TrimSpace(said.String()))
	}
	return string(output), said.String(), err
}
