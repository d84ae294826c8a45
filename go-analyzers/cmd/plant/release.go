package main

import (
	"go/ast"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// opens lists how the names of the standard library's functions start that give a file, a connection, a response or rows.
var opens = []string{
	"os.Open", "os.Create", "net.Dial", "net.Listen", "crypto/tls.Dial",
	"net/http.Get", "net/http.Post", "net/http.Client.", "database/sql.DB.Query", "database/sql.Tx.Query", "database/sql.Stmt.Query",
}

// dropOnlyRelease takes out the deferred Close of a value that the function does not otherwise close or pass on.
func dropOnlyRelease(fn *function) []edit {
	for _, a := range fn.acquisitions() {
		d, v := fn.deferredRelease(a)
		name := code.CalleeName(fn.info, a.call)
		if d == nil || !slices.ContainsFunc(opens, func(start string) bool { return strings.HasPrefix(name, start) }) {
			continue
		}
		if !slices.ContainsFunc(a.rest[1:], func(stmt ast.Stmt) bool {
			return fn.passesOn(stmt, v) || code.Mentions(fn.info, stmt, v) && strings.Contains(fn.text(stmt), ".Close(")
		}) {
			return []edit{replace(d, "")}
		}
	}
	return nil
}

// unlockAtOnce takes the defer from an Unlock that directly follows its Lock, and has code after it.
func unlockAtOnce(fn *function) []edit {
	for _, d := range fn.defers() {
		i := slices.Index(fn.Body.List, ast.Stmt(d))
		if i == 0 || len(fn.after(d)) == 0 || code.SoleCall(fn.Body.List[i-1]) == nil {
			continue
		}
		lock, takes := code.Method(fn.info, code.SoleCall(fn.Body.List[i-1]))
		unlock, gives := code.Method(fn.info, d.Call)
		isPair := takes == "Lock" && gives == "Unlock" || takes == "RLock" && gives == "RUnlock"
		if isPair && code.Same(fn.info, lock, unlock) {
			return []edit{{d.Pos(), d.Call.Pos(), ""}}
		}
	}
	return nil
}
