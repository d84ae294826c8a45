package shapes

import std "errors"

func renamedErrors(work, finish step) (err error) {
	defer func() {
		err = finish()
	}()
	if err = work(); std.Is(err, errOther) {
		return nil
	}
	return err
}
