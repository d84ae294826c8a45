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
		fn.markReadsAtExits()
	}
}

// exits holds the times, in order, at which a function may end in one way.
type exits []int

func (e exits) within(from, to int) bool {
	i, _ := slices.BinarySearch(e, from)
	return i < len(e) && e[i] < to
}

func (fn *Func) markReadsAtExits() {
	var deliberate, accidental, recoveredAborts, recoveredAccidents exits
	for _, step := range fn.Steps {
		switch step.Kind {
		case Return, Abort:
			deliberate = append(deliberate, step.time)
			if step.Kind == Abort && fn.Recovering(step) {
				recoveredAborts = append(recoveredAborts, step.time)
			}
		case MayPanic:
			accidental = append(accidental, step.time)
			if fn.Recovering(step) {
				recoveredAccidents = append(recoveredAccidents, step.time)
			}
		}
	}
	for _, times := range []exits{deliberate, accidental, recoveredAborts, recoveredAccidents} {
		slices.Sort(times)
	}
	for _, v := range fn.order {
		// After a recovery, the caller gets the named results as they stand.
		isResult := fn.IsResult(v.Var)
		for i, m := range v.timeline {
			end := fn.blocks[0].leave
			if i+1 < len(v.timeline) {
				end = v.timeline[i+1].time
			}
			if m.version.watched && deliberate.within(m.time, end) || isResult && recoveredAborts.within(m.time, end) {
				mark(m.version, isRead)
			}
			if m.version.watched && accidental.within(m.time, end) || isResult && recoveredAccidents.within(m.time, end) {
				mark(m.version, isReadInPanic)
			}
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
	if version.Kind != Assign {
		for _, prev := range version.Prev {
			mark(prev, flag)
		}
	}
}
