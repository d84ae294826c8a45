package errdefer

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

func ExampleWrap() {
	load := func(name string) (err error) {
		defer Wrap(&err, "load %s", name)
		return errors.New("not found")
	}
	fmt.Println(load("config"))
	// Output: load config: not found
}

func ExampleHandlef() {
	load := func(name string) (err error) {
		defer Handlef("%w (while loading %s)", &err, name)
		return errors.New("not found")
	}
	fmt.Println(load("config"))
	// Output: not found (while loading config)
}

func ExampleDo() {
	unlock := func() error { return errors.New("lease expired") }
	update := func() (err error) {
		defer Do(&err, unlock, "unlock")
		return errors.New("conflict")
	}
	fmt.Println(update())
	// Output:
	// conflict
	// unlock: lease expired
}

func ExampleExhaustClose() {
	firstWord := func(body io.ReadCloser) (word string, err error) {
		defer ExhaustClose(&err, body, "finish the body")
		_, err = fmt.Fscan(body, &word)
		return word, err
	}
	body := strings.NewReader("one two three")
	word, err := firstWord(io.NopCloser(body))
	fmt.Println(word, err, body.Len())
	// Output: one <nil> 0
}
