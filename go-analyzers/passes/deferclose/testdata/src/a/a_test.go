package a

import "os"

func inATest(path string) error {
	f, _ := os.Create(path)
	defer f.Close()
	_, err := f.Write(nil)
	return err
}
