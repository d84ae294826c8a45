// This program runs each function before and after its fixes, under every combination of the outcomes of the
// operations that either reaches, and prints a line of JSON for each that the fixes have made worse.
package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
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
	r.World = &world.World{Choose: choose, Dir: os.Args[1], Decisions: map[int][]string{}, Saw: map[int]bool{}}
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

// knowsCause reports whether the deferred code with that id was given a failure which the run's error holds.
func (r run) knowsCause(id int) bool {
	return slices.ContainsFunc(r.Raised, func(failure *world.Failure) bool {
		return errors.Is(r.err, failure) && strings.Contains(fmt.Sprint(r.Decisions[id]), failure.Error())
	})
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
	return fmt.Sprintf("error %q, panic %v, events %q, decisions %v", fmt.Sprint(r.err), r.panicked, r.Events, r.Decisions)
}

// inDeferredCode reports whether an operation in deferred code has caused the panic.
func inDeferredCode(panicked any) bool {
	site, _ := panicked.(int)
	return site > 100
}

// harm says how the run after the fixes is worse than the one before.
func (p pair) harm(before, after run) string {
	// An operation that rightly no longer runs can neither fail nor panic.
	sameDecisions := fmt.Sprint(before.Saw) == fmt.Sprint(after.Saw)
	switch {
	case before.usedNil() && len(after.Harm) <= len(before.Harm) && (after.Leaks <= before.Leaks || after.Panicked):
		return "" // any other end is better
	case before.ending() != after.ending() && (sameDecisions || !inDeferredCode(cmp.Or(before.panicked, before.Recovered))):
		return "a panic ends differently"
	case !slices.Equal(before.Events, after.Events):
		return "other operations run, or on other operands"
	case after.Leaks > before.Leaks:
		return "more is left unreleased"
	case len(after.Harm) > len(before.Harm):
		return after.Harm[0]
	case before.err == nil && after.err != nil && !after.mustFail() && after.arrived() == nil && !after.Panicked && !os.IsNotExist(after.err):
		return "a success becomes a failure"
	case before.err != nil && after.err == nil && !errors.Is(before.err, world.ErrDone):
		return "a failure becomes a success"
	}
	for _, site := range before.arrived() {
		// Keeping the first error is no loss.
		if !slices.Contains(after.arrived(), site) && (after.failedSites() < 2 || after.arrived() == nil) {
			return "a failure is lost"
		}
	}
	lone := before.err != nil && !before.Panicked && (before.failedSites() == 1 && before.arrived() != nil && !errors.Is(after.err, os.ErrNotExist) || os.IsNotExist(before.err) && before.Raised == nil)
	if lone && (!p.mayWrap && before.err.Error() != after.err.Error() || strings.Count(after.err.Error(), "\n") > strings.Count(before.err.Error(), "\n")) {
		return "a lone failure changes"
	}
	if _, bare := before.err.(*world.Failure); lone && bare && !p.mayWrap {
		if _, still := after.err.(*world.Failure); !still {
			return "a lone failure no longer compares"
		}
	}
	for id, saw := range before.Saw {
		wasWrong := (!saw || !sameDecisions) && (after.err != nil || after.panicked != nil || after.Panicked || after.mustFail())
		moreArrives := len(after.arrived()) > len(before.arrived()) || !before.knowsCause(id) && after.knowsCause(id)
		if !wasWrong && !(moreArrives && after.Saw[id]) && !slices.Equal(before.Decisions[id], after.Decisions[id]) &&
			!(p.mayWrap && after.Saw[id] == saw && strings.Contains(fmt.Sprint(after.Decisions[id]), "wrapped")) {
			return "deferred code decides otherwise on a path that was right"
		}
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
	case r.Leaks > 0:
		return "something is still left unreleased"
	case r.err == nil && r.mustFail():
		return "a failure is still lost"
	}
	for id, saw := range r.Saw {
		if !saw && !slices.Contains(p.unreported, id) && slices.ContainsFunc(r.arrived(), func(site int) bool { return site < 100 }) && r.Decisions[id] != nil {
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
		if fault = p.harm(before, after); fault == "" && p.cured {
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
		json.NewEncoder(os.Stdout).Encode(map[string]any{"name": p.name, "fault": fault, "combinations": combinations})
	}
}
