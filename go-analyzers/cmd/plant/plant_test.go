package main

import (
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
)

func TestEveryKindIsPlantedAndFound(t *testing.T) {
	plants, err := measure("testdata/correct", nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range kinds {
		if planted, found := tally(plants, k); planted == 0 || found != planted {
			t.Errorf("%s: found %d of %d", k.name, found, planted)
		}
	}
}

func TestAMissIsCountedAndListed(t *testing.T) {
	// A write that the literal reads itself is left alone, whether or not the result has a name.
	dir := checktest.Module(t, map[string]string{"p.go": `package p

func f(commit func() error) (err error) {
	defer func() {
		if err == nil {
			err = commit()
			println(err)
		}
	}()
	return nil
}
`})
	plants, err := measure(dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := report(&out, plants, true); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(out.String(), "p.go:3:1: unname the result") {
		t.Errorf("the miss is not listed in:\n%s", &out)
	}
}

func TestAFolderWithoutGoIsAnError(t *testing.T) {
	if _, err := measure(t.TempDir(), nil); err == nil {
		t.Error("got no error")
	}
}
