package safety

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"os"
)

func joinedToAnEcho(w io.Writer) error {
	tw, err := tar.NewWriter(w), step()
	defer func() { err = errors.Join(err, tw.Close()) }() // because nothing written to tw
	return err
}

func comparedByASwitch() error {
	err := step()
	defer wrap(&err) // because compared at failure.go
	return err
}

func comparedThroughACaller() error {
	err := step()
	defer wrap(&err) // because compared at failure.go
	return err
}

func comparedByAHelper() error {
	err := step()
	defer wrap(&err) // because compared at failure.go
	return err
}

func ComparedByAnExternalTest() error {
	err := step()
	defer wrap(&err) // because compared at external_test.go
	return err
}

func comparedOnAnotherPlatform() error {
	err := step()
	defer wrap(&err) // because compared at other_plan9.go
	return err
}

func onlyUnwrapped() error {
	err := step()
	defer wrap(&err) // safe
	return err
}

func flattened() error {
	err := step()
	defer func() {
		if err != nil {
			err = fmt.Errorf("flat: %v", err) // because errors.Is may not find it
		}
	}()
	return err
}

func handsOn() (int, error) {
	if err := comparedThroughACaller(); err != nil {
		return 0, err
	}
	return 1, nil
}

func isEmpty(err error) bool { return err == errEmpty }

func callers() {
	switch comparedByASwitch() {
	case errEmpty:
	}
	err := onlyUnwrapped()
	note(errors.Is(err, errEmpty), errors.Is(flattened(), errEmpty))
	_, err = handsOn()
	note(os.IsNotExist(err), isEmpty(comparedByAHelper()))
}

type source struct{ r io.Reader }

func (s source) fill(p []byte) (int, error) {
	n, err := s.r.Read(p)
	defer wrap(&err) // because Callers may compare io.EOF
	return n, err
}

func (s source) Read(p []byte) (int, error) { return s.fill(p) }

func Lookup(key string) error {
	var err error
	defer wrap(&err) // because Callers may compare
	if key == "" {
		return ErrMissing
	}
	return step()
}

func forgive(errp *error) {
	if errors.Is(*errp, errEmpty) {
		*errp = nil
	}
}

func swallowedByAHelper() error {
	err := step()
	defer forgive(&err) // because would replace a failure
	return err
}
