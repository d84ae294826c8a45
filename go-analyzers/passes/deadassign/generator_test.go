package deadassign_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generator writes small random functions in which each assignment, one to a line, has a variable of its own that
// can change the value assigned.
type generator struct {
	*rand.Rand
	lines       []string
	assignments []assignment
	function    int
	loops       int
	labels      int
}

type assignment struct {
	line, function int
	isError        bool
}

func (g *generator) printf(format string, args ...any) {
	g.lines = append(g.lines, fmt.Sprintf(format, args...))
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) integer() string { return g.pick("a", "b", "n") }
func (g *generator) failure() string { return g.pick("err", "local") }

func (g *generator) writeFunction() {
	g.printf("func f%d(in int) (n int, err error) {", g.function)
	g.printf("var a, b int; var local error; _, _, _ = a, b, local")
	g.statements(3+g.IntN(8), 0)
	g.writeReturn()
	g.printf("}")
	g.function++
}

func (g *generator) statements(count, depth int) {
	for range count {
		g.statement(depth)
	}
}

func (g *generator) block(header string, depth int) {
	g.printf("%s {", header)
	g.statements(1+g.IntN(3), depth+1)
	g.printf("}")
}

func (g *generator) condition() string {
	bit := func() string { return fmt.Sprintf("in&%d != 0", 1<<g.IntN(inputBits)) }
	return g.pick(bit(), bit(), bit(), bit()+" && "+g.integer()+" > 2", g.failure()+" != nil || "+bit())
}

func (g *generator) statement(depth int) {
	choice := g.IntN(20)
	if depth >= 3 {
		choice = g.IntN(13)
	}
	switch choice {
	case 0, 1, 2, 3:
		g.assign(false, g.integer()+g.pick(" = ", " = ", " += ")+g.pick("1", "2", "3", g.integer())+" + shift%d")
	case 4, 5, 6:
		g.assign(true, g.failure()+" = "+g.pick("sentinel%d", "fail(in, shift%d)"))
	case 7:
		g.printf("use(%s)", g.pick(g.integer(), g.failure()))
	case 8:
		g.printf("%s", g.pick(
			"accident(in)",
			"accident(in >> 1)",
			"accidental = accidental || in&3 == 3; _ = table[in&3]",
			"accidental = accidental || in&12 == 0; _ = 1 / (in & 12)",
		))
	case 9, 10:
		g.writeDefer()
	case 11:
		g.printf("if %s { %s }", g.condition(), g.pick(`panic("on purpose")`, "stop()"))
	case 12:
		g.printf("if %s {", g.condition())
		if g.loops > 0 && g.IntN(2) == 0 {
			g.printf("%s", g.pick("break", "continue"))
		} else {
			g.writeReturn()
		}
		g.printf("}")
	case 13, 14:
		g.block("if "+g.condition(), depth)
	case 15:
		g.block("if "+g.condition(), depth)
		g.lines = g.lines[:len(g.lines)-1]
		g.block("} else", depth)
	case 16:
		g.loops++
		g.block(g.pick("for range in & 3", "for range twice", "for i := 0; i < 2; i++"), depth)
		g.loops--
	case 17:
		g.printf("switch in & 3 {")
		for _, clause := range []string{"case 0:", "default:", "case 1, 2:"} {
			g.printf("%s", clause)
			g.statements(g.IntN(3), depth+1)
			if clause == "case 0:" && g.IntN(2) == 0 {
				g.printf("fallthrough")
			}
		}
		g.printf("}")
	case 18:
		g.printf("{")
		g.assign(false, g.pick("a", "b")+" := 1 + shift%d")
		g.printf("if in < 0 { use(a + b) }")
		g.statements(1+g.IntN(3), depth+1)
		g.printf("}")
	case 19:
		g.labels++
		label := g.labels
		g.printf("if %s { goto skip%d }", g.condition(), label)
		g.block("", depth)
		g.printf("skip%d: ;", label)
	}
}

func (g *generator) assign(isError bool, format string) {
	g.printf(format, len(g.assignments))
	g.assignments = append(g.assignments, assignment{len(g.lines), g.function, isError})
}

func (g *generator) writeReturn() {
	g.printf("return %s", g.pick("", "n, err", "a, nil", "0, local", "1, nil"))
}

func (g *generator) writeDefer() {
	g.printf("%s", g.pick(
		"defer swallow()",
		"defer harmless()",
		"defer unknown()",
		"defer use("+g.integer()+")",
		"defer func() { use("+g.integer()+") }()",
		"defer func() { use("+g.failure()+") }()",
		"defer func() { "+g.integer()+" = 9 }()",
		"defer func() { if recover() != nil { n += "+g.integer()+" } }()",
		"defer func() { func() { recover() }() }()",
		"defer wrap(&"+g.failure()+")",
		"defer track(&"+g.failure()+")()",
		"{ p := &"+g.integer()+"; defer func() { use(*p) }() }",
	))
}

// declarations returns what the functions need, and the tables by which the driver finds them.
func (g *generator) declarations() string {
	var text strings.Builder
	var functions, shifts, sentinels []string
	for i := range g.function {
		functions = append(functions, fmt.Sprintf("f%d", i))
	}
	for i := range g.assignments {
		fmt.Fprintf(&text, "var shift%d int\nvar sentinel%d error = failure(%d)\n", i, i, i)
		shifts = append(shifts, fmt.Sprintf("&shift%d", i))
		sentinels = append(sentinels, fmt.Sprintf("&sentinel%d", i))
	}
	fmt.Fprintf(&text, "var functions = []func(int) (int, error){%s}\n", strings.Join(functions, ",\n"))
	fmt.Fprintf(&text, "var shifts = []*int{%s}\n", strings.Join(shifts, ",\n"))
	fmt.Fprintf(&text, "var sentinels = []*error{%s}\n", strings.Join(sentinels, ",\n"))
	fmt.Fprintf(&text, "const inputs = %d\nvar owners = []int{", 1<<inputBits)
	for _, a := range g.assignments {
		fmt.Fprintf(&text, "%d,\n", a.function)
	}
	return text.String() + "}\n"
}
