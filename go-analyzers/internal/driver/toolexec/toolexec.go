// Package toolexec keeps go vet from compiling.
//
// Go vet compiles every dependency, though unitchecker reads none of the output. As go vet's -toolexec, this package
// answers for the compiler and the assembler with placeholders, and runs every other tool unchanged. The placeholders
// end up in the build cache, so the caller must give go vet one of its own.
package toolexec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// displaced holds the user's commands that ours have taken the place of.
type displaced struct {
	Toolexec []string // from GOFLAGS
	CC, CXX  string
}

// displacedVariable names the environment variable that holds a [displaced] as JSON.
const displacedVariable = "GOVET_DEFER_DISPLACED"

// Run acts for command, which is a tool and its arguments. Where the tool is this program, it calls vet with the
// arguments and so saves a process.
func Run(command []string, vet func(args []string) error) error {
	if len(command) < 2 {
		return errors.New("usage: toolexec TOOL ARG")
	}
	tool, args := strings.TrimSuffix(filepath.Base(command[0]), ".exe"), command[1:]
	asksVersion := args[0] == "-V=full"
	switch {
	case (tool == "compile" || tool == "asm") && !asksVersion:
		return writePlaceholder(args)
	case tool == "cgo" && slices.Contains(args, "-dynimport"):
		return writeDynamicImports(args)
	}

	var user displaced
	if text := os.Getenv(displacedVariable); text != "" {
		if err := json.Unmarshal([]byte(text), &user); err != nil {
			return fmt.Errorf("%s: %w", displacedVariable, err)
		}
	}
	isSelf := filepath.Base(command[0]) == filepath.Base(os.Args[0])
	switch {
	case isSelf && args[0] == "-###":
		// Go asks the C compiler for its version, on which cgo's output may depend.
		return user.identifyC(args)
	case isSelf && len(user.Toolexec) == 0:
		return vet(args)
	case asksVersion && !isSelf:
		return user.printVersion(command)
	}
	return exitAs(user.command(command).Run())
}

// command prepares a real tool, as the user's own build would run it.
func (user displaced) command(command []string) *exec.Cmd {
	command = slices.Concat(user.Toolexec, command)
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "CC="+user.CC, "CXX="+user.CXX)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	return cmd
}

// printVersion prints a tool's version with a mark, so that no placeholder has the cache key of a real build's output.
func (user displaced) printVersion(command []string) error {
	var version bytes.Buffer
	cmd := user.command(command)
	cmd.Stdout = &version
	if err := cmd.Run(); err != nil {
		return exitAs(err)
	}
	line := strings.TrimSpace(version.String())
	if !strings.Contains(line, " buildID=") {
		// Of a development version Go reads only the last field, which must be the build ID.
		line += " "
	}
	_, err := fmt.Println(line + "govet-defer-placeholder")
	return err
}

func (user displaced) identifyC(args []string) error {
	compiler := strings.Fields(user.CC)
	if len(compiler) == 0 {
		return errors.New("no C compiler is set")
	}
	return exitAs(user.command(slices.Concat(compiler[:1], args)).Run())
}

// exitAs ends the program with the status of a tool that failed, which has said why itself.
func exitAs(err error) error {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() > 0 {
		os.Exit(exit.ExitCode())
	}
	return err
}
