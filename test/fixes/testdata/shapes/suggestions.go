package shapes

import "fmt"

func forgottenReturn[T any](work step, v T) (T, point, *journal, string, bool, error) {
	if err := work(); err != nil {
		err = fmt.Errorf("forgotten: %w", err) // beside
	}
	return v, point{1}, new(journal), "done", true, nil
}

func forgottenRetry(work, retry step) (n int, _ error) {
	n = 1
	err := work()
	if err != nil {
		err = retry()
	}
	return n + 1, nil
}
