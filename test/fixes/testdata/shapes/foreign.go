package shapes

import "example.com/shapes/errors" // not the standard one

func foreignErrors(work step, c interface{ Close() error }) (err error) {
	defer errors.Wrapf(&err, "foreign")
	defer func() {
		err = c.Close()
	}()
	return work()
}
