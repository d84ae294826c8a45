package a

import "os"

func inTest() error {
	f, _ := os.Open("")
	global.Lock()
	if err := f.Sync(); err != nil {
		return err // want `global stays locked`
	}
	global.Unlock()
	return f.Close()
}
