package shapes

import "strings"

func operandsThatChange(work step, first, second *journal) (err error) {
	j, count := first, 1
	defer j.report(count, err)
	j, count = second, 2
	j.note(count)
	return work()
}

func operandThatIsACall(work step, j *journal, next func() int) (err error) {
	defer j.report(next(), err) // beside
	next()
	return work()
}

type point struct{ x int }

func (p point) report(j *journal, err error) { j.report(p.x, err) }

func structThatChangesInPlace(work step, j *journal) (err error) {
	p := point{1}
	defer j.report(p, err)
	defer p.report(j, err)
	p.x = 2
	j.note(p)
	return work()
}

func operandOfAHiddenType(work step, j *journal) (err error) {
	strings := strings.NewReader("abc")
	defer j.report(func(r interface{ Len() int }) int { return r.Len() }(strings), err)
	defer measure(
		j,
		strings, // the first reader
		err,
	)
	strings = nil
	j.note(strings == nil)
	return work()
}

func measure(j *journal, r *strings.Reader, err error) { j.report(r.Len(), err) }

func literalWithAParameter(work step, j *journal) (err error) {
	defer func(label string, e error) {
		_ = recover()
		j.report(label, e)
	}("literal", err)
	return work()
}

func catch(j *journal, err error) { j.note(recover(), err) }

func calleeRecovers(work step, j *journal) (err error) {
	defer catch(j, err) // withheld
	return work()
}

func delayedThenBypassed(first, second, third step, j *journal) error {
	err := first()
	if err != nil {
		return err
	}
	defer j.report("local", err)
	if err = second(); err != nil {
		return err
	}
	return third()
}

func track(errp *error) func() { return func() { wrap(errp, "tracked") } }

func deferForgottenOnALocal(work step) error {
	var err error
	wrap(&err, "forgotten")
	err = work()
	return err
}

func secondCallForgotten(work step) (err error) {
	defer track(&err) // beside
	return work()
}
