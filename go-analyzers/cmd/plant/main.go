// Plant measures what the checks miss. In the correct functions of any folder of Go code it plants each kind of defect,
// in memory only, and counts how many are found.
//
//	go run ./cmd/plant [-v] DIR [PATTERN...]
//
// Where to plant is decided from syntax and types alone, without the analysis that is being measured.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"text/tabwriter"
)

func main() {
	verbose := flag.Bool("v", false, "list each defect that is missed")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: plant [-v] DIR [PATTERN...]")
		os.Exit(2)
	}
	plants, err := measure(flag.Arg(0), flag.Args()[1:])
	if err == nil {
		err = report(os.Stdout, plants, *verbose)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "plant:", err)
		os.Exit(2)
	}
}

func report(out io.Writer, plants []*plant, verbose bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "check\tdefect\tplanted\tfound")
	for _, k := range kinds {
		planted, found := tally(plants, k)
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\n", k.check, k.name, planted, found)
	}
	for _, p := range plants {
		if verbose && !p.found {
			fmt.Fprintf(table, "missed: %s: %s\n", p.position, p.kind.name)
		}
	}
	return table.Flush()
}

func tally(plants []*plant, k *kind) (planted, found int) {
	for _, p := range plants {
		if p.kind == k {
			planted++
			if p.found {
				found++
			}
		}
	}
	return planted, found
}
