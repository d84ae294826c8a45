// Package known holds what is known by name: what the standard library does, and the conventions that other code
// follows. It is data. Whatever can be learned from a function's body is not here.
//
// A function is named as [code.Name] spells it.
package known

import (
	"strings"
	"unicode"
)

// An Act is a set of things that code does to a value.
type Act uint32

const (
	Use      Act = 1 << iota // none of those below
	Read                     // data is taken out of it
	Drain                    // all its data is
	Write                    // data is put into it
	Flush                    //
	Sync                     //
	Start                    // it holds nothing before this: Connect, Listen
	Acquire                  // a lock is taken
	Release                  // Close, Unlock, Stop
	Commit                   //
	Rollback                 //
	Call                     // it is a function, and is called
	Signal                   // a channel is closed, or a WaitGroup counts down
	Remove                   // the file or folder of this name is deleted
	Replace                  // its variable or field is assigned
	Return                   // it is a result, or part of one
	Lend                     // a callee may go on using it, and cannot release it
	Keep                     // it is stored where it goes on being used, and cannot be released
	Escape                   // it goes where it cannot be followed, and may be released there
	Unknown                  // it may be released here

	// Ends holds the acts that give a resource back.
	Ends = Release | Commit | Rollback | Call | Remove

	// Transfers holds the acts after which other code has the value.
	Transfers = Return | Keep | Escape
)

// Has reports whether a holds any of acts.
func (a Act) Has(acts Act) bool { return a&acts != 0 }

// A Holding is the kind of thing that a value holds until it is released. The zero Holding is not known.
type Holding uint8

const (
	File       Holding = iota + 1 // an *os.File
	Connection                    // or a listener
	Body                          // of an HTTP response
	Rows                          // or a prepared statement
	Database
	Transaction
	Context    // the function that cancels one
	Descriptor // a plain integer
	Lock
	Borrowed // the one who gives it out releases it
)

// A Set is a set of names.
type Set map[string]bool

func words(text string) Set {
	set := Set{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}

// Verb returns the first word of a function's name, with a capital: Close for closeAll, but Closed for Closed.
func Verb(name string) string {
	if name == "" {
		return ""
	}
	if end := strings.IndexFunc(name[1:], func(r rune) bool { return !unicode.IsLower(r) }); end >= 0 {
		name = name[:end+1]
	}
	return strings.ToUpper(name[:1]) + name[1:]
}
