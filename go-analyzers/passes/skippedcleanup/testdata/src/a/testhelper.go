package a

import (
	"os"
	"testing"
)

func writeFixture(t *testing.T, data []byte) error {
	f, err := os.Create(t.Name())
	if err != nil {
		return err
	}
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Close()
}
