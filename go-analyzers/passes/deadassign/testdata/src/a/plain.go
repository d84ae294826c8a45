package a

import (
	"errors"
	"os"
)

func try() error         { return nil }
func pair() (int, error) { return 0, nil }
func sink(...any)        {}
func never(why string)   { panic(why) }

type point struct{ x, y int }

func (p point) sum() int { return p.x + p.y }
func (p *point) reset()  { *p = point{} }

type failure = error

var global int

func simple(n int) {
	n = 1 // want `the value assigned to n is overwritten before anything reads it`
	n = 2
	sink(n)
	n += 3 // want `the value assigned to n is never read`
	global = 1
	global = 2
}

func aliased() failure {
	problem := try() // want `the error assigned to problem is overwritten`
	problem = try()
	return problem
}

func zeroValues() {
	a, b, c, d := 0, "", false, point{}
	var e, f = 0.0, error(nil)
	var g int
	list := []int{} // want `list is overwritten`
	a, b, c, d, e, f, g, list = 1, "b", true, point{1, 2}, 1, try(), 1, nil
	sink(a, b, c, d, e, f, g, list)
	a = 0 // want `a is never read`
}

func callWithZeroIsNoConversion(double func(int) int) int {
	n := double(0) // want `n is overwritten`
	n = 1
	return n
}

func typesTellWhatTakesAnAddress() {
	value := point{1, 2}
	sink(value.sum(), value.x)
	value = point{} // want `value is never read`

	addressed := point{1, 2}
	later := addressed.reset
	addressed = point{3, 4}
	later()

	slice := make([]int, 4)
	sink(&slice[0])
	slice = slice[1:] // want `slice is never read`

	array := [2]int{1, 2}
	view := array[:]
	array = [2]int{3, 4}
	sink(view)
}

func fieldsAreNotJudged() point {
	p := point{1, 2}
	p.x = 3
	p.x = 4
	return p
}

func released(p *point, q *point) {
	p.reset()
	p = nil
	sink(q)
	q = nil // want `q is never read`
}

func freshInEachIteration(keep func(*int)) {
	for range 3 {
		n := 1 // want `n is overwritten`
		n = 2
		keep(&n)
		n = 3
	}
}

func escapesInAnEarlierIteration(keep func(*int)) {
	n := 0
	for range 3 {
		n = 1
		sink()
		n = 2
		keep(&n)
	}
}

func ranges(xs []int) (last int) {
	for i, x := range xs { // want `x is overwritten`
		x = i
		sink(x)
	}
	for last = range xs {
	}
	return
}

func labelled(rows [][]int) int {
	found := -1
outer:
	for _, row := range rows {
		for _, cell := range row {
			switch {
			case cell < 0:
				found = -2
				break outer
			case cell == 0:
				found = -3
				continue outer
			}
			found = cell // want `found is overwritten`
		}
		found = 0
	}
	return found
}

func fallsThrough(n int) int {
	x := 0
	switch n {
	case 0:
		x = 1 // want `x is overwritten`
		fallthrough
	case 1:
		x = 2
	}
	return x
}

func selects(in <-chan int, out chan<- int) {
	v := 1
	select {
	case v = <-in: // want `v is never read`
	case out <- v:
	}
}

func typeSwitch(x any) {
	switch v := x.(type) {
	case int:
		v = 1 // want `v is never read`
	case string:
		sink(v)
	}
}

func exits(bad bool) {
	code := 0
	if bad {
		code = 1 // want `code is never read`
		os.Exit(2)
	}
	if !bad {
		code = 2
		never("a stub on this platform")
	}
	sink(code)
}

func shutOffForNow() {
	n, _ := pair()
	panic("not yet")
	sink(n)
}

func endlessLoopAfterExit() {
	os.Exit(0)
	for {
	}
}

var literal = func() error {
	err := errors.New("first") // want `err is overwritten`
	err = try()
	return err
}

func capturedIsNotJudgedInside() int {
	n := 0
	func() {
		n = 1
		n = 2
	}()
	return n
}

func silenced() {
	n := 1 //govet-defer:ignore deadassign kept for the debugger
	n = 2  //nolint:ineffassign
	//lint:ignore SA4006 as above
	n = 3
	n = 4 //nolint:errcheck // want `n is overwritten`
	n = 5
	sink(n)
}

func declaredAnewInEachRound(items []int) {
	for _, item := range items {
		var skip bool
		if item < 0 {
			skip = true // want `the value assigned to skip is never read`
			continue
		}
		if item == 0 {
			skip = true
		}
		sink(skip)
	}
}
