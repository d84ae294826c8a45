package a

import (
	stdio "io"
	"io/fs"
)

type failure = error

func try() error       { return nil }
func wrap(errp *error) { *errp = nil }
func observe(*error)   {}

func bare() (err error) { return try() } // want `bare returns err without saying where it arose`

func aliased[T any]() (_ T, problem failure) { return } // want `aliased returns problem`

func onlyObserves() (err error) { // want `onlyObserves`
	_ = try()
	defer observe(&err)
	return try()
}

func wrapsInABranch(deep bool) (err error) { // want `wrapsInABranch`
	if deep {
		defer wrap(&err)
	}
	return try()
}

func wrapsLater() (err error) {
	_ = try()
	defer wrap(&err)
	return try()
}

func startsWithAnyDefer() (err error) {
	defer try()
	return try()
}

func unnamed() error   { return try() }
func blank() (_ error) { return try() }

type source struct{}

func (source) Read(p []byte) (n int, err error)              { return }
func (source) ReadAt(p []uint8, at int64) (n int, err error) { return }
func (source) ReadByte() (b byte, err error)                 { return }
func (source) ReadRune() (r rune, size int, err error)       { return }
func (source) Unwrap() (err error)                           { return }

type store struct{}

func (store) Read(key string) (n int, err error) { return } // want `Read`

func Read(p []byte) (n int, err error) { return } // want `Read`

func skips() (err error) { return fs.SkipDir }

func assignsTheSentinel() (err error) {
	err = stdio.EOF
	return
}

func passesTheSentinelOn() (err error) {
	if err = try(); err == stdio.EOF {
		return err
	}
	return nil
}

func onlyComparesIt() (err error) { // want `onlyComparesIt`
	if err = try(); err == stdio.EOF {
		return nil
	}
	return err
}
