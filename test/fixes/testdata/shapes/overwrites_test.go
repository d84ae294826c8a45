package shapes

import (
	"io"
	"testing"
)

func TestOverwrites(t *testing.T) {
	var j journal
	for _, f := range []func(step, io.Closer) error{
		overwriteOnOneLine,
		overwriteWithAComment,
		func(s step, c io.Closer) error { return overwriteInACondition(s, c, &j) },
		func(s step, c io.Closer) error { return overwriteWithAnElse(s, c, &j) },
		func(s step, c io.Closer) error { return overwriteWithTakenNames(s, c, 0) },
		func(s step, c io.Closer) error { return overwriteTwice(s, c, closes) },
		func(s step, c io.Closer) error { return overwriteTwice(s, closes, c) },
	} {
		expect(t, "true|true|work+close|<nil>",
			f(fails, closes) == errWork, f(ok, failsToClose) == errClose, f(fails, failsToClose), f(ok, closes))
	}
	expect(t, "[closed close close closed good bad bad good]", j.lines)
}

func TestOverwriteThenWrap(t *testing.T) {
	expect(t, "work|work+closing: close", overwriteThenWrap(fails, closes), overwriteThenWrap(fails, failsToClose))
}

func TestOverwriteAmongOthers(t *testing.T) {
	expect(t, "[2 work]|[2 work+close]", all(overwriteAmongOthers(fails, counts(nil))), all(overwriteAmongOthers(fails, counts(errClose))))
}

func TestFailedRollback(t *testing.T) {
	expect(t, "work|work+other|other", failedRollback(fails, ok, ok), failedRollback(fails, other, ok), failedRollback(ok, ok, other))
}

func TestOverwriteAndWrapTwice(t *testing.T) {
	expect(t, "work|work+a: close+b: close", overwriteAndWrapTwice(fails, closes, closes), overwriteAndWrapTwice(fails, failsToClose, failsToClose))
}
