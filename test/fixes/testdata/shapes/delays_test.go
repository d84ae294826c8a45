package shapes

import "testing"

func TestOperandsKeepTheirValues(t *testing.T) {
	var first, second journal
	_ = operandsThatChange(fails, &first, &second)
	expect(t, "[1=work]|[2]", first.lines, second.lines)

	var j journal
	calls := 0
	_ = operandThatIsACall(fails, &j, func() int { calls++; return calls })
	_ = structThatChangesInPlace(fails, &j)
	_ = operandOfAHiddenType(fails, &j)
	expect(t, "[1=work {2} 1=work {1}=work true 3=work 3=work]", j.lines)
}

func TestLiteralStillRecovers(t *testing.T) {
	var j journal
	_ = literalWithAParameter(fails, &j)
	_ = literalWithAParameter(func() error { panic("stop") }, &j)
	expect(t, "[literal=work literal=<nil>]", j.lines)
}

func TestKeptCalleeRecovers(t *testing.T) {
	expect(t, "<nil>", calleeRecovers(func() error { panic("stop") }, new(journal)))
}

func TestOneFixLeadsToTheNext(t *testing.T) {
	var j journal
	_ = delayedThenBypassed(ok, ok, fails, &j)
	expect(t, "[local=work]|forgotten: work|tracked: work", j.lines, deferForgottenOnALocal(fails), secondCallForgotten(fails))
}
