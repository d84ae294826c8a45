// Package lostpanic defines an analyzer that reports a panic that turns into success.
package lostpanic

import (
	_ "embed"
	"slices"

	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/flow"
)

//go:embed lostpanic.md
var text string

// Analyzer reports a panic that turns into success.
var Analyzer = finding.NewCheck(text, run, flow.Analyzer, fixplan.Analyzer)

func run(pass *finding.Pass) {
	for _, fn := range flow.Of(pass.Pass).Funcs {
		// Deferred calls run last to first, and those that run after a recover see no panic.
		for _, d := range slices.Backward(fn.Defers) {
			if callee := fn.Facts.Callee(d.Stmt.Call); callee != nil && callee.Recovers {
				recoveredToNil(pass, fn, d)
				break
			}
			committedInPanic(pass, fn, d)
		}
	}
}
