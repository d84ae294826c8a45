package a

import "lib"

func failsTheTest(fail func(error)) {
	s, err := lib.Open("")
	defer s.Close()
	if err != nil {
		fail(err)
	}
}

func returnsTheError() error {
	s, err := lib.Open("")
	defer s.Close() // want `s is nil if Open fails`
	return err
}
