package driver

import (
	"encoding/json"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"govet-defer/go-analyzers/internal/driver/origin"
	"govet-defer/go-analyzers/internal/driver/store"
	"govet-defer/go-analyzers/internal/driver/wire"
	"govet-defer/go-analyzers/internal/finding"
	"govet-defer/go-analyzers/internal/finding/silence"
	"govet-defer/go-analyzers/internal/fixplan"
	"govet-defer/go-analyzers/internal/model/summary"
)

// newCollector returns the analyzer that reports one [wire.File] for each of the user's files.
func newCollector(checks []*analysis.Analyzer, u *unit, debug bool) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "govetdefer",
		Doc:      "hand over the findings of all checks as data",
		Requires: append(slices.Clone(checks), silence.Analyzer),
		Run: func(pass *analysis.Pass) (any, error) {
			c := &collector{
				pass:       pass,
				checks:     checks,
				debug:      debug,
				comments:   pass.ResultOf[silence.Analyzer].(*silence.Comments),
				files:      map[*token.File]*collected{},
				directives: map[*silence.Directive]int{},
			}
			return nil, c.run(u)
		},
	}
}

type collector struct {
	pass       *analysis.Pass
	checks     []*analysis.Analyzer
	debug      bool
	comments   *silence.Comments
	files      map[*token.File]*collected
	directives map[*silence.Directive]int // the index in its file's Directives
}

type collected struct {
	wire.File
	syntax *ast.File
	origin *origin.File
}

func (c *collector) run(u *unit) error {
	tested := slices.ContainsFunc(u.GoFiles, func(path string) bool { return strings.HasSuffix(path, "_test.go") })
	helpers := summary.Audit(c.pass.Pkg)
	var files []*collected
	for _, syntax := range c.pass.Files {
		source, err := u.originOf(c.pass.Fset, syntax)
		if err != nil {
			return err
		}
		if source == nil {
			continue
		}
		file := &collected{syntax: syntax, origin: source, File: wire.File{
			Path:       source.Path,
			SHA256:     store.Sum(source.Content),
			Generated:  source.Generated,
			Findings:   []wire.Finding{},
			Directives: []wire.Directive{},
			Helpers:    helpers,
			Tested:     tested,
		}}
		c.files[c.pass.Fset.File(syntax.FileStart)] = file
		files = append(files, file)
	}
	for _, directive := range c.comments.Directives {
		c.addDirective(directive)
	}
	for _, check := range c.checks {
		for _, f := range c.pass.ResultOf[check].([]finding.Finding) {
			if err := c.addFinding(f); err != nil {
				return err
			}
		}
	}
	for _, file := range files {
		message, err := file.Message()
		if err != nil {
			return err
		}
		// Go replays this from its cache without checking it.
		c.pass.Report(analysis.Diagnostic{Message: message, Category: store.Sum([]byte(message))})
	}
	return nil
}

// originOf returns the user's file behind syntax, or nil for a file that cgo made from nothing.
func (u *unit) originOf(fset *token.FileSet, syntax *ast.File) (*origin.File, error) {
	file := fset.File(syntax.FileStart)
	content := u.content[file.Name()]
	if !u.madeByCgo(file) {
		return origin.Plain(fset, syntax, content), nil
	}
	path, ok := origin.BeforeCgo(content)
	if !ok || !strings.HasSuffix(file.Name(), ".cgo1.go") || filepath.Dir(path) != u.Dir {
		return nil, nil
	}
	written, err := u.contentOf(path)
	if err != nil {
		return nil, err
	}
	return origin.Cgo(file, content, path, written)
}

func (c *collector) fileAt(pos token.Pos) *collected { return c.files[c.pass.Fset.File(pos)] }

func (c *collector) addDirective(d *silence.Directive) {
	file := c.fileAt(d.Pos)
	if file == nil || !d.Ours {
		return
	}
	c.directives[d] = len(file.Directives)
	file.Directives = append(file.Directives, wire.Directive{
		Span:     file.origin.Span(d.Pos, d.End),
		Checks:   append([]string{}, d.Checks...),
		Silences: []int{},
	})
}

func (c *collector) addFinding(f finding.Finding) error {
	file := c.fileAt(f.Pos)
	if file == nil {
		return nil
	}
	plan, err := c.planOf(f, file.origin)
	if err != nil {
		return err
	}
	silencing := c.comments.Silencing(f.Check, f.Pos)
	for _, d := range silencing {
		if i, ok := c.directives[d]; ok {
			file.Directives[i].Silences = append(file.Directives[i].Silences, len(file.Findings))
		}
	}
	losses := make([]int, len(f.Losses))
	for i, pos := range f.Losses {
		losses[i], _ = file.origin.Offset(pos)
	}
	file.Findings = append(file.Findings, wire.Finding{
		Span:     file.origin.Span(f.Pos, f.End),
		Check:    f.Check,
		Message:  file.origin.Respell(f.Message),
		Function: functionAt(file.syntax, f.Pos),
		Related:  c.related(f),
		Losses:   losses,
		Strict:   f.Strict,
		Minor:    f.Minor,
		Silenced: len(silencing) > 0,
		Plan:     plan,
	})
	return nil
}

func (c *collector) related(f finding.Finding) []wire.Related {
	related := []wire.Related{}
	for _, r := range f.Related {
		if file := c.fileAt(r.Pos); file != nil {
			span := file.origin.Span(r.Pos, r.End)
			related = append(related, wire.Related{Span: span, Path: file.Path, Message: file.origin.Respell(r.Message)})
		} else if at := r.Elsewhere; at != nil && !strings.HasSuffix(at.File, ".cgo1.go") {
			span := wire.Span{Line: at.Line, Column: at.Column, EndLine: at.Line, EndColumn: at.EndColumn}
			related = append(related, wire.Related{Span: span, Path: at.File, Message: r.Message})
		}
	}
	return related
}

// planOf returns the plan of f's fix, or nil where it has none that holds for the user's file.
func (c *collector) planOf(f finding.Finding, file *origin.File) (json.RawMessage, error) {
	if f.Plan == nil {
		return nil, nil
	}
	if !c.debug {
		// A fault in working out a fix is no reason to lose the finding, and the package's others with it.
		defer func() { _ = recover() }()
	}
	plan := fixplan.Resolve(f.Plan(), file.Offset)
	if plan == nil {
		return nil, nil
	}
	data, err := json.Marshal(plan)
	if err != nil || file.Leaks(data) {
		return nil, err
	}
	return data, nil
}
