// Plant measures what the checks miss. In the correct functions of any folder of Go code it plants each kind of defect,
// in memory only, and counts how many are found.
//
//	go run ./cmd/plant [-v] DIR [PATTERN...]
//
// With -refactor it measures whether findings depend on how code is written. It refactors functions, as they are and
// with planted defects, in ways that keep their meaning, and counts the twins whose findings differ.
//
//	go run ./cmd/plant -refactor [-v] [-seed N] [-sites N] DIR [PATTERN...]
//
// Where to plant and to refactor is decided from syntax and types alone, without the analysis that is being measured.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"text/tabwriter"
)

var (
	verbose  = flag.Bool("v", false, "list each defect that is missed, or each twin that differs")
	refactor = flag.Bool("refactor", false, "compare the findings of functions with those of their refactored twins")
	seed     = flag.Uint64("seed", 1, "with -refactor, picks the places")
	perKind  = flag.Int("sites", 1, "with -refactor, at how many places of a function each refactoring is tried")
)

func main() {
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: plant [-v] [-refactor [-seed N] [-sites N]] DIR [PATTERN...]")
		os.Exit(2)
	}
	if err := run(flag.Arg(0), flag.Args()[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "plant:", err)
		os.Exit(2)
	}
}

func run(dir string, patterns []string) error {
	if *refactor {
		originals, err := load(dir, patterns)
		if err != nil {
			return err
		}
		twins, err := compare(originals, sample{seed: *seed, sites: *perKind, plant: true})
		if err != nil {
			return err
		}
		return reportTwins(os.Stdout, twins, *verbose)
	}
	plants, err := measure(dir, patterns)
	if err != nil {
		return err
	}
	return report(os.Stdout, plants, *verbose)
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

func reportTwins(out io.Writer, twins []*twin, verbose bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "refactoring\ttwins\twith findings\tdiffer")
	row := func(name string, only *refactoring) {
		var all, reported, differ int
		for _, t := range twins {
			if only != nil && t.refactoring != only {
				continue
			}
			all++
			if t.hadFindings {
				reported++
			}
			if len(t.differences) > 0 {
				differ++
			}
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\n", name, all, reported, differ)
	}
	for _, r := range refactorings {
		row(r.name, r)
	}
	row("all", nil)
	for _, t := range twins {
		if verbose && len(t.differences) > 0 {
			fmt.Fprintln(table, t)
		}
	}
	return table.Flush()
}
