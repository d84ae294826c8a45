package suite_test

import (
	"fmt"
	"slices"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes/namedresult"
	"govet-defer/go-analyzers/suite"
)

const source = `package p

type conn interface {
	Close() error
	End(*error)
}

func wrap(errp *error) {
	if *errp != nil {
		*errp = nil
	}
}

func early(job func() error, finish func(error)) {
	var err error
	defer finish(err)
	err = job()
}

func atOnce(job func() error) (err error) {
	wrap(&err)
	return job()
}

func bypassedAndWritten(job func() error) error {
	var err error
	defer func() {
		if err != nil {
			err = job()
		}
	}()
	if err = job(); err != nil {
		return err
	}
	return job()
}

func returned(c conn) error {
	var err error
	defer c.End(&err)
	defer func() error {
		return c.Close()
	}()
	return err
}
`

func TestOneDefectOneFinding(t *testing.T) {
	pkgs := checktest.Load(t, checktest.Module(t, map[string]string{"p.go": source}))
	end := namedresult.Deferred{PkgPath: "example.com/m", FuncName: "conn.End"}
	for name, test := range map[string]struct {
		settings suite.Settings
		want     []string
	}{
		"the first check reports": {
			suite.Settings{Enable: []string{"missingwrap"}, StrictClose: true},
			[]string{"16 staleerror", "21 missingdefer", "29 namedresult", "42 losterror"},
		},
		"the next takes over": {
			suite.Settings{Enable: []string{"missingwrap"}, StrictClose: true, Disable: []string{"missingdefer", "namedresult", "losterror"}},
			[]string{"16 staleerror", "20 missingwrap", "27 staleerror", "42 deferclose"},
		},
		"what is off by default stays off": {
			suite.Settings{Disable: []string{"missingdefer", "staleerror", "losterror"}, Helpers: []namedresult.Deferred{end}},
			[]string{"17 deadassign", "29 namedresult", "40 namedresult"},
		},
	} {
		analyzers, err := suite.New(test.settings)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, act := range checktest.Run(t, pkgs, analyzers...).Roots {
			for _, d := range act.Diagnostics {
				got = append(got, fmt.Sprint(act.Package.Fset.Position(d.Pos).Line, " ", act.Analyzer.Name))
			}
		}
		if slices.Sort(got); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}
