package shapes

import (
	"io"
	"strings"
	"testing"
)

func counts(err error) func() (int, error) { return func() (int, error) { return 2, err } }

func TestDeclarations(t *testing.T) {
	expect(t, "[2 old: work]|[2 <nil>]", all(declaredWithAnOldVariable(1, counts(errWork))), all(declaredWithAnOldVariable(1, counts(nil))))
	expect(t, "typed: work|<nil>", declaredWithAType(fails), declaredWithAType(ok))
	expect(t, "[3 group: work]", all(declaredInAGroup(fails)))
	expect(t, "comment: work|pair: work", declaredWithAComment(fails), declaredInAPair(fails))
	expect(t, "line: work|[2 generic: work]", oneLine(fails), all(generic(counts(errWork))))
}

func TestTakenNames(t *testing.T) {
	expect(t, "parameter: other|parameter: work|<nil>", parameter(errOther, ok), parameter(nil, fails), parameter(nil, ok))
	expect(t, "name: work", everyNameTaken(errWork, "name"))
	expect(t, "other|inner: work", outerOfTheSameName(errOther, ok), outerOfTheSameName(nil, fails))
	expect(t, "renamed: work", resultOfAnotherName(fails))
}

func TestBareReturnStaysNil(t *testing.T) {
	expect(t, "[0 <nil>]|[1 blank: work]", all(blankResults(fails, true)), all(blankResults(fails, false)))
}

func TestShadows(t *testing.T) {
	open := func() (*strings.Reader, error) { return strings.NewReader("abc"), nil }
	expect(t, "[3 block: work]|[3 <nil>]", all(shadowInABlock(open, fails)), all(shadowInABlock(open, ok)))
	var j journal
	expect(t, "live: work|<nil>", shadowWhileTheResultIsLive(fails, ok, &j), shadowWhileTheResultIsLive(ok, other, &j))
	expect(t, "[<nil> other]", j.lines)
	same := func(r io.Reader) (io.Reader, error) { return r, nil }
	expect(t, "[2 <nil>]|[0 operand: EOF]",
		all(shadowHidesItsOwnOperand(strings.NewReader("ab"), same)), all(shadowHidesItsOwnOperand(strings.NewReader(""), same)))
	expect(t, "[2 head: work]", all(shadowInTheHeadOfAnIf(counts(errWork))))
	expect(t, "deep: other|work|<nil>", twoShadows(fails, other), twoShadows(fails, ok), twoShadows(fails, nil))
}

func TestLoops(t *testing.T) {
	var j journal
	expect(t, "step 1: work|goto: work", inALoop([]step{ok, fails}), withGoto(fails, &j))
	expect(t, "[<nil> <nil>]", j.lines)
}

func TestCaptured(t *testing.T) {
	var kept step
	expect(t, "goroutine: work|other", setByAGoroutine(fails), setByACallback(func(s step) { kept = s }, ok))
	expect(t, "<nil>", kept())
}

func TestKeptAwaited(t *testing.T) {
	seen := make(chan error)
	expect(t, "work|awaited: work", awaitedByAGoroutine(fails, seen), <-seen)
}

func TestTwoVariables(t *testing.T) {
	expect(t, "a: b: work|<nil>", twoVariables(ok, fails), twoVariables(ok, ok))
}

func TestNoNewOverwrite(t *testing.T) {
	expect(t, "true|close|work+close", wouldOverwriteTheResult(fails, closes) == errWork,
		wouldOverwriteTheResult(ok, failsToClose), wouldOverwriteTheResult(fails, failsToClose))
	expect(t, "true|closing: close|work+closing: close", wrapsWhatItOverwrote(fails, closes) == errWork,
		wrapsWhatItOverwrote(ok, failsToClose), wrapsWhatItOverwrote(fails, failsToClose))
	expect(t, "work|close", guardedAlready(fails, failsToClose), guardedAlready(ok, failsToClose))
}

func TestScratchSpaceStaysPrivate(t *testing.T) {
	var j journal
	expect(t, "scratch: work|<nil>", alsoScratchSpace(fails, closes, &j), alsoScratchSpace(ok, failsToClose, &j))
	expect(t, "[close]", j.lines)
}

func TestShadowInTheLiteral(t *testing.T) {
	for _, f := range []func(step, io.Closer) error{shadowInTheLiteral, shadowInTheLiteralAndNoName} {
		expect(t, "true|closing: close|work+closing: close|<nil>",
			f(fails, closes) == errWork, f(ok, failsToClose), f(fails, failsToClose), f(ok, closes))
	}
	expect(t, "panic: stop|<nil>", shadowOfAnotherType(func() { panic("stop") }), shadowOfAnotherType(func() {}))
}

func TestBypassedRollback(t *testing.T) {
	var j journal
	expect(t, "second: work|<nil>", bypassedRollback(ok, fails, &j), bypassedRollback(ok, ok, &j))
	expect(t, "[rollback]", j.lines)
}

func TestKeptRollbackBeforeNil(t *testing.T) {
	var j journal
	expect(t, "<nil>", rollsBackAndReturnsNil(ok, fails, ok, &j))
	expect(t, "[rollback]", j.lines)
}

func TestKeptSuccessDespiteARoutineFailure(t *testing.T) {
	expect(t, "<nil>|<nil>", rollbackFailsAfterEveryCommit(new(transaction), ok), secondCloseFails(new(transaction), ok))
}
