// Package odd spells declarations in ways that an outline could get wrong.
package odd

import (
	. "errors"
	url "fmt"
	"io"
)

func First(p *error) { *p = New("}") }

const (
	Brace = '{'
	Raw   = `
func Hidden() {
`
)

/*
func Commented() {
*/

var (
	Counted = [...]struct{ a []int }{{a: []int{1}}, 4: {}, {nil}}
	Nested  = [...][len([...]int{1, 2, 3})]int{{1}, {2}}
	Funcs   = [...]func(){nil, func() { _ = "\"}" }}
	Called  = func() map[string]interface{ M() } { return nil }()
	Size    [len(Counted) + len(Nested) + len(Funcs)]byte
)

var Channel chan func()

var Literal = func(p *error) { *p = io.EOF }

func Result() struct{ interface_ interface{ M() } } /* { */ {
	panic('\'')
}

func Broken(p *error, _ ...[2]int) {
	*p = url.Errorf("%w", *p)
}

type Box[K comparable, V any] struct{ err error }

func (b *Box[_, _]) Blank(p *error) { *p = b.err }

func (Box[K, V]) Unnamed(K, *error) { var v V; _ = v; panic(v) }

func (b Box[A, B]) Mixed(A, B) error { return url.Errorf("always") }

func Generic[E error, _ any](io io.Closer, p *error, e E) {
	if err := io.Close(); err != nil {
		*p = e
	}
}

func Redeclares(p *error) (err error) {
	n, err := url.Println()
	p, other := &err, n
	*p, _ = nil, other
	return
}

func Even(n int, p *error) {
	if n > 0 {
		Odd(n-1, p)
	}
}

func Odd(n int, p *error) {
	again := func() { Even(n-1, p) }
	if n == 0 {
//line grammar.y:900
		*p = New("odd")
	}
	again()
}

type hidden struct{}

func (hidden) Promoted(p *error) { *p = nil }

type Outer struct{ hidden }

type (
	// Renamed has a method of aliased's.
	Renamed = aliased
	aliased struct{ err error }
	List[T any] []T; Pair[A, B any] struct{}
)

func (r *(Renamed)) Through(p *error) { *p = r.err }

func Aliased(p *error) { new(aliased).Through(p) }

const Whole = 1.
const (
	one, /* and */ two = 1.,
		2.
	Three = one + two
)

var first,
	Second = pair(); func pair() (int, error) { return 0, nil }

// Calm never returns, since min is not the predeclared one.
func Calm() { min("", nil) }

func min(text string, _ ...aliased2) { panic(text) }

type aliased2 *struct{}
