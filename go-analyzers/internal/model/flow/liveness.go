package flow

import "slices"

// markReads sets Read and ReadInPanic on every version.
func (fn *Func) markReads() {
	var recovers []*Step
	for _, d := range fn.Defers {
		if d.MayRecover {
			recovers = append(recovers, d.Step)
		}
	}
	fn.recovering = After(recovers)

	for _, step := range fn.Steps {
		// A declaration in a loop leaves the last iteration's variable to the deferred call that holds it.
		if step.Reads && step.Kind != Watch || step.Declares && step.Prev[0].watched {
			mark(step.Prev[0], isRead)
		}
	}
	if len(fn.Defers) > 0 {
		fn.markReadsAtExits(isRead, Return, Abort)
		fn.markReadsAtExits(isReadInPanic, MayPanic)
	}
}

// exits holds the times, in order, at which a function may end in one way.
type exits []int

func (e exits) within(from, to int) bool {
	i, _ := slices.BinarySearch(e, from)
	return i < len(e) && e[i] < to
}

// markReadsAtExits sets flag on the versions that are in place at a step of one of the kinds, and that are read if the
// function ends there: by deferred code, or as a result after a recovery.
func (fn *Func) markReadsAtExits(flag func(*Step) *bool, kinds ...Kind) {
	var all, recovered exits
	for _, step := range fn.Steps {
		if slices.Contains(kinds, step.Kind) {
			if all = append(all, step.time); step.Kind != Return && fn.Recovering(step) {
				recovered = append(recovered, step.time)
			}
		}
	}
	slices.Sort(all)
	slices.Sort(recovered)
	for _, v := range fn.order {
		end := fn.blocks[0].leave
		for _, m := range slices.Backward(v.timeline) {
			if m.version.watched && all.within(m.time, end) || fn.IsResult(v.Var) && recovered.within(m.time, end) {
				mark(m.version, flag)
			}
			end = m.time
		}
	}
}

func isRead(s *Step) *bool        { return &s.Read }
func isReadInPanic(s *Step) *bool { return &s.ReadInPanic }

// mark sets a flag on version, and on the versions whose value it passes on.
func mark(version *Step, flag func(*Step) *bool) {
	if *flag(version) {
		return
	}
	*flag(version) = true
	for _, prev := range version.passesOn() {
		mark(prev, flag)
	}
}
