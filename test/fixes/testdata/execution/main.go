// This program runs each function before and after its fixes, under every combination of the outcomes of the
// operations that either reaches, and prints a line of JSON for each pair, with the first fault.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"example.com/m/world"
)

type function = func(*world.World) error

// A pair is a function that the fixes have changed. pairs.go lists them.
type pair struct {
	name          string
	before, after function
	suggested     bool  // the suggestions were taken too
	cured         bool  // no finding is left in it
	unreported    []int // the watched deferred calls that had no finding, so that no fix was meant for them
	mayWrap       bool  // its author means it to wrap its error, and nothing compares that
}

type run struct {
	*world.World
	err      error
	panicked any
}

func execute(f function, choose func(site, outcomes int) int) (r run) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r.World = &world.World{Choose: choose, Dir: os.Args[1], Saw: map[int]bool{}, Context: ctx}
	defer func() {
		r.panicked = recover()
		for i := range r.Kept {
			r.Kept[len(r.Kept)-1-i]()
		}
	}()
	r.err = f(r.World)
	return r
}

// arrived lists the sites whose failures the run's error holds.
func (r run) arrived() (sites []int) {
	for _, failure := range r.Raised {
		if errors.Is(r.err, failure) {
			sites = append(sites, failure.Site)
		}
	}
	return sites
}

func (r run) usedNil() bool {
	_, ok := cmp.Or(r.panicked, r.Recovered).(runtime.Error)
	return ok
}

// ending tells which panic has left the function, and which was logged.
func (r run) ending() string { return fmt.Sprint(r.panicked, "/", r.Recovered) }

func (r run) mustFail() bool {
	return slices.ContainsFunc(r.Raised, func(f *world.Failure) bool { return !f.Optional })
}

func (r run) failedSites() int {
	sites := map[int]bool{}
	for _, failure := range r.Raised {
		sites[failure.Site] = true
	}
	return len(sites)
}

func (r run) String() string {
	return fmt.Sprintf("error %q, panic %v, trace %v", fmt.Sprint(r.err), r.panicked, r.Trace)
}

// inDeferredCode reports whether an operation in deferred code has caused the panic.
func inDeferredCode(panicked any) bool {
	site, _ := panicked.(int)
	return site > 100
}

// onlyAdds reports whether after is before, but for added events of those kinds.
func onlyAdds(before, after []world.Event, kinds ...world.Kind) bool {
	for _, e := range after {
		if len(before) > 0 && before[0] == e {
			before = before[1:]
		} else if !slices.Contains(kinds, e.Kind) {
			return false
		}
	}
	return len(before) == 0
}

// harm says how a safe fix breaks its rule: the same calls run, apart from plain releases where the function fails, and
// only a real failure starts to arrive.
func (p pair) harm(before, after run) string {
	var added []world.Kind
	if after.err != nil || after.mustFail() || after.Panicked || after.usedNil() {
		added = append(added, world.Plain)
	}
	switch {
	case len(after.Harm) > len(before.Harm):
		return after.Harm[len(after.Harm)-1]
	case before.usedNil() && (after.Leaks <= before.Leaks || after.Panicked):
		return "" // a release has stopped running on nil, and what followed its panic is no guide
	case inDeferredCode(before.panicked) && before.Leaks > after.Leaks && before.ending() != after.ending():
		return "" // the same, where a later panic has replaced that one
	case before.ending() != after.ending():
		return "a panic ends differently"
	case !onlyAdds(before.Trace, after.Trace, added...):
		return "other calls run, or in another order, or on other operands"
	case after.Leaks > before.Leaks:
		return "more is left unreleased"
	case before.err == nil && after.err != nil && !after.mustFail() && !after.Panicked && !os.IsNotExist(after.err):
		return "a success becomes a failure"
	case before.err != nil && after.err == nil && !errors.Is(before.err, world.ErrDone):
		return "a failure becomes a success"
	case before.err == io.EOF && after.err != io.EOF && !after.mustFail() && !after.Panicked:
		return "a sentinel no longer compares"
	}
	for _, site := range before.arrived() {
		// Keeping the first error is no loss.
		if !slices.Contains(after.arrived(), site) && (after.failedSites() < 2 || after.arrived() == nil) {
			return "a failure is lost"
		}
	}
	return p.changesLoneFailure(before, after)
}

func (p pair) changesLoneFailure(before, after run) string {
	oneArrives := before.failedSites() == 1 && before.arrived() != nil && !errors.Is(after.err, os.ErrNotExist)
	if before.err == nil || before.Panicked || !oneArrives && !(os.IsNotExist(before.err) && before.Raised == nil) {
		return ""
	}
	was, is := before.err.Error(), after.err.Error()
	_, wasBare := before.err.(*world.Failure)
	_, isBare := after.err.(*world.Failure)
	switch {
	case !p.mayWrap && was != is, strings.Count(is, "\n") > strings.Count(was, "\n"):
		return "a lone failure changes"
	case !p.mayWrap && wasBare && !isBare:
		return "a lone failure no longer compares"
	}
	return ""
}

// harmOfSuggestion says how suggestions break their rule: a run that succeeds keeps its calls, apart from the one that a
// finding is about, and no run releases a value twice, too early or while it is nil.
func harmOfSuggestion(before, after run) string {
	others := func(r run) []world.Event {
		return slices.DeleteFunc(slices.Clone(r.Trace), func(e world.Event) bool {
			return e.Kind == world.Own || e.Kind == world.Told && after.err != nil
		})
	}
	succeeded := before.err == nil && before.panicked == nil && !before.Panicked && !before.usedNil() && !before.mustFail()
	switch {
	case len(after.Harm) > len(before.Harm):
		return "suggestion: " + after.Harm[len(after.Harm)-1]
	case after.usedNil() && !before.usedNil():
		return "suggestion: a nil value is used"
	case succeeded && after.ending() != before.ending():
		return "suggestion: a success panics"
	case succeeded && !onlyAdds(others(before), others(after), world.Plain, world.Release):
		return "suggestion: a success makes other calls"
	}
	return ""
}

// uncured says what is still wrong in a run of a function that has no finding left.
func (p pair) uncured(r run) string {
	switch {
	case r.usedNil():
		return "a nil value is still used"
	case r.Panicked:
		return ""
	case r.Uncured != nil:
		return r.Uncured[0]
	case r.Leaks > 0 && r.err != nil: // a success may be meant to keep it
		return "something is still left unreleased"
	case r.err == nil && r.mustFail():
		return "a failure is still lost"
	}
	for id, saw := range r.Saw {
		if !saw && !slices.Contains(p.unreported, id) && slices.ContainsFunc(r.arrived(), func(site int) bool { return site < 100 }) && strings.Contains(fmt.Sprint(r.Trace), fmt.Sprint("decide ", id)) {
			return "deferred code still misses a failure"
		}
	}
	for _, text := range r.Expected {
		if r.err != nil && len(r.Raised) == 1 && r.Raised[0].Site < 100 && !strings.Contains(r.err.Error(), text) {
			return "the error still lacks " + text
		}
	}
	return ""
}

// check tries every combination, and returns the first fault and the number of combinations.
func (p pair) check() (fault string, combinations int) {
	type choice struct{ site, outcome, outcomes int }
	for script := []choice{}; ; {
		choose := func(site, outcomes int) int {
			i := slices.IndexFunc(script, func(c choice) bool { return c.site == site })
			if i < 0 {
				i, script = len(script), append(script, choice{site, 0, outcomes})
			}
			return script[i].outcome
		}
		before, after := execute(p.before, choose), execute(p.after, choose)
		combinations++
		if p.suggested {
			fault = harmOfSuggestion(before, after)
		} else if fault = p.harm(before, after); fault == "" && p.cured {
			fault = p.uncured(after)
		}
		if fault != "" {
			return fmt.Sprintf("%s\nchoices %v\nbefore: %v\nafter: %v", fault, script, before, after), combinations
		}
		for len(script) > 0 && script[len(script)-1].outcome+1 == script[len(script)-1].outcomes {
			script = script[:len(script)-1]
		}
		if len(script) == 0 {
			return "", combinations
		}
		script[len(script)-1].outcome++
	}
}

func main() {
	for _, p := range pairs {
		fault, combinations := p.check()
		json.NewEncoder(os.Stdout).Encode(map[string]any{"name": p.name, "suggested": p.suggested, "fault": fault, "combinations": combinations})
	}
}
