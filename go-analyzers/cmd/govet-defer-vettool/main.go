// Govet-defer-vettool reports the errors that Go code loses around defer.
//
//	go vet -vettool=$(npx govet-defer vettool) ./...
//
// It also has the subcommands that the npm package relies on:
//
//	toolexec TOOL ARG...   stand in for the compiler, as go vet's -toolexec
//	cc ARG...              stand in for the C compiler
//	gosource               answer one request of package gosource, from standard input
//	goversion              print the version of Go that built it
//	checks                 print the names of the checks, in order of precedence
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"runtime"

	"golang.org/x/tools/go/analysis/unitchecker"

	"govet-defer/go-analyzers/gosource"
	"govet-defer/go-analyzers/internal/driver"
	"govet-defer/go-analyzers/internal/driver/toolexec"
	"govet-defer/go-analyzers/passes"
	"govet-defer/go-analyzers/suite"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("govet-defer-vettool: ")
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	command := ""
	if len(args) > 0 {
		command = args[0]
	}
	switch {
	case command == "toolexec":
		return toolexec.Run(args[1:], drive)
	case command == "cc":
		return toolexec.CompileC(args[1:])
	case command == "gosource":
		return serveSource()
	case command == "goversion":
		_, err := fmt.Println(runtime.Version())
		return err
	case command == "checks":
		return listChecks()
	case driver.Requested():
		return drive(args)
	}
	unitchecker.Main(suite.Analyzers()...)
	return nil
}

func drive(args []string) error { return driver.Run(passes.All, args) }

func serveSource() error {
	request, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(gosource.Serve(request))
	return err
}

func listChecks() error {
	for _, check := range passes.All {
		if _, err := fmt.Println(check.Name); err != nil {
			return err
		}
	}
	return nil
}
