// Govet-defer-vettool reports the errors that Go code loses around defer.
//
//	go vet -vettool=$(npx --no -- govet-defer vettool) ./...
//
// It also has the subcommands that the npm package relies on:
//
//	prepare FILE           learn the dependencies, and write the stubs that go vet then runs on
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
	case command == "prepare" && len(args) == 2:
		return driver.Prepare(args[1])
	case command == "gosource":
		return serveSource()
	case command == "goversion":
		_, err := fmt.Println(runtime.Version())
		return err
	case command == "checks":
		return listChecks()
	case driver.Requested():
		return driver.Run(passes.All, args)
	case !isForUnitchecker(args):
		printUsage(args)
		os.Exit(2)
	case asksForFixes(args):
		return refuseFixes(args[len(args)-1])
	}
	unitchecker.Main(suite.Analyzers()...)
	return nil
}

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
