// The driver of the generated functions. For each assignment it prints whether changing its value changes what a
// run does: without an accidental panic, and with one.
package main

import "strconv"

type failure int

func (f failure) Error() string { return strconv.Itoa(int(f)) }

var (
	accidental bool
	trace      string
	table      = make([]int, 3)
	unknown    = func() { recover() }
)

func use(v any) {
	switch v := v.(type) {
	case int:
		trace += strconv.Itoa(v) + " "
	case error:
		trace += "error " + v.Error() + " "
	default:
		trace += "nil "
	}
}

func fail(in, shift int) error {
	if (in&8 == 0) == (shift == 0) {
		return nil
	}
	return failure(-1 - shift)
}

func accident(in int) {
	if in&16 != 0 {
		accidental = true
		panic("by accident")
	}
}

func stop()     { panic("on purpose") }
func swallow()  { recover() }
func harmless() {}

func twice(yield func() bool) { _ = yield() && yield() }

func wrap(errp *error) {
	if *errp != nil {
		use(*errp)
		*errp = failure(-5000)
	}
}

func track(errp *error) func() { return func() { wrap(errp) } }

func run(f func(int) (int, error), in int) (seen string) {
	trace = ""
	defer func() { seen = trace + strconv.FormatBool(recover() != nil) }()
	n, err := f(in)
	use(n)
	use(err)
	return
}

func main() {
	for i, owner := range owners {
		var changes [2]bool
		for in := range inputs {
			accidental = false
			before := run(functions[owner], in)
			sentinel := *sentinels[i]
			*shifts[i], *sentinels[i] = 1000, nil
			after := run(functions[owner], in)
			*shifts[i], *sentinels[i] = 0, sentinel
			if before != after && accidental {
				changes[1] = true
			} else if before != after {
				changes[0] = true
			}
		}
		println(changes[0], changes[1])
	}
}
