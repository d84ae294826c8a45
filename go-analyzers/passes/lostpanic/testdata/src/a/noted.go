package a

type crashTracker interface{ Capture(any) }

var (
	crashes []any
	strict  bool
)

func remember(p any) { crashes = append(crashes, p) }

func raiseAgain(p any) {
	if p != nil {
		panic(p)
	}
}

func remembered(job func() error) error {
	defer func() { remember(recover()) }() // want `this recovers a panic and sets no error`
	return job()
}

func raisedByHelper(job func() error) error {
	defer func() { raiseAgain(recover()) }()
	return job()
}

func tracked(tracker crashTracker, job func() error) error {
	defer func() { // want `this recovers a panic and sets no error`
		if p := recover(); p != nil {
			tracker.Capture(p)
		}
	}()
	return job()
}

func raisedUnderAnOption(job func() error) error {
	defer func() { // want `this recovers a panic and sets no error`
		if p := recover(); p != nil {
			if !strict {
				println(p)
				return
			}
			panic(p)
		}
	}()
	return job()
}

func recoveredUnderAFlag(job func() error, crashed error) (err error) {
	finished := false
	defer func() {
		if !finished {
			println(recover())
			err = crashed
		}
	}()
	err = job()
	finished = true
	return err
}
