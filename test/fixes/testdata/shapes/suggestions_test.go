package shapes

import "testing"

func TestForgottenReturn(t *testing.T) {
	expect(t, "[0 {0} <nil>  false forgotten: work]", all(forgottenReturn(fails, 7)))
	expect(t, "[1 other]|[2 <nil>]", all(forgottenRetry(fails, other)), all(forgottenRetry(fails, ok)))
}
