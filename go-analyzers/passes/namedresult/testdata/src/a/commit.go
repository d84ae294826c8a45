package a

type committer interface{ Commit() error }

func commitIsLogged(tx committer, work func() error) error {
	err := work()
	defer func() {
		if err = tx.Commit(); err != nil { // want `changes err after commitIsLogged has returned`
			println(err)
		}
	}()
	return err
}

func commitPanics(tx committer, work func() error) error {
	err := work()
	defer func() {
		if err = tx.Commit(); err != nil {
			panic(err)
		}
	}()
	return err
}

func commitIsScratch(tx committer, work func() error) error {
	var err error
	defer func() {
		if err = tx.Commit(); err != nil {
			println(err)
		}
	}()
	return work()
}
