package a

import (
	"database/sql"
	"io"
	"log"
	"net"
	"net/http"
	"os"

	"lib"
)

func body(url string) error {
	resp, err := http.Get(url)
	defer resp.Body.Close() // want `resp is nil if Get fails, and the defer comes before the test of err`
	if err != nil {
		log.Fatal(err)
	}
	return nil
}

func callees(db *sql.DB, l net.Listener) error {
	rows, err := db.Query("")
	defer rows.Close() // want `rows is nil if Query fails`
	if err != nil {
		return err
	}
	c, err := l.Accept()
	defer lib.Shut(c) // want `c is nil if Accept fails`
	if err != nil {
		return err
	}
	var s, failure = lib.Forwarded("")
	defer s.Drop() // want `s is nil if Forwarded fails, and the defer comes before the test of failure`
	if failure != nil {
		return failure
	}
	b, err := lib.Bare("")
	defer func(b *lib.Store) {
		b.Close() // want `b is nil if Bare fails`
	}(b)
	if err != nil {
		return err
	}
	_, release, err := lib.Generic[int](true)
	defer release() // want `release is nil if Generic fails`
	if err != nil {
		return err
	}
	t, err := lib.Through("")
	defer t.Close() // want `t is nil if Through fails`
	return err
}

func fileName() error {
	f, err := os.CreateTemp("", "")
	defer f.Close()
	defer os.Remove(f.Name()) // want `f is nil if CreateTemp fails`
	return err
}

func later(addr string, retry bool) (err error) {
	c, err := net.Dial("tcp", addr)
	if err != nil {
		return err
	}
	defer func() { c.Close() }() // want `Dial sets c to nil if it fails`
	if retry {
		c, err = net.Dial("unix", addr)
	}
	return err
}

func laterWithOperand(addr string) error {
	c, err := net.Dial("tcp", addr)
	if err != nil {
		return err
	}
	defer c.Close()
	c, err = net.Dial("unix", addr)
	return err
}

func laterGuarded(addr string) (err error) {
	var c net.Conn
	defer func() {
		if c == nil {
			return
		}
		c.Close()
	}()
	c, err = net.Dial("unix", addr)
	return err
}

func silent(open func() (io.Closer, error), must func(error)) error {
	unknown, err := open()
	defer unknown.Close() // want `unknown is nil if open fails`
	if err != nil {
		return err
	}
	always, err := lib.Always("")
	defer always.Close()
	if err != nil {
		return err
	}
	lenient, err := lib.Open("")
	defer lenient.Quietly()
	if err != nil {
		return err
	}
	checked, err := net.Dial("", "")
	defer lib.ShutIfThere(checked)
	if checked != nil {
		defer checked.Close()
	}
	if err == nil {
		defer checked.Close()
	}
	if err != nil {
		return err
	}
	ignored, _ := lib.Open("")
	defer ignored.Close()
	asserted, err := lib.Open("")
	must(err)
	defer asserted.Close()
	if err != nil {
		return err
	}
	exits, err := lib.Open("")
	defer exits.Close()
	if err != nil {
		log.Fatal(err)
	}
	used, err := lib.Open("")
	log.Print(used.Path)
	defer used.Close()
	return err
}

func pointerInInterface() error {
	s, err := lib.Open("")
	defer lib.Shut(s) // want `s is nil if Open fails`
	if err != nil {
		return err
	}
	f, err := os.Open("")
	defer lib.Shut(f)
	return err
}

func onlyLogged(url string) {
	resp, err := http.Get(url)
	if err != nil {
		log.Print(err)
	}
	defer resp.Body.Close() // want `resp is nil if Get fails, and that is only logged`
}

func handledOutOfSight(url string, die func(string)) error {
	resp, err := http.Get(url)
	if err != nil {
		die("no answer")
	}
	defer resp.Body.Close()
	_, err = io.ReadAll(resp.Body)
	return err
}
