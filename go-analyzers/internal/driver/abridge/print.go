package abridge

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strconv"
	"strings"
)

// An edit replaces a range of a file's outline.
type edit struct {
	start, end int
	text       []byte
}

func (f *file) replace(pos, end token.Pos, text []byte) {
	f.edits = append(f.edits, edit{offset(pos), offset(end), text})
}

// drop leaves only the line breaks of a range.
func (f *file) drop(pos, end token.Pos) {
	f.replace(pos, end, f.lineBreaks(pos, end))
}

func (f *file) lineBreaks(pos, end token.Pos) []byte {
	return bytes.Repeat(newline, bytes.Count(f.text[offset(pos):offset(end)], newline))
}

// dropStatement also drops the semicolon after node, if one is written.
func (f *file) dropStatement(node ast.Node) {
	rest := bytes.TrimLeft(f.text[offset(node.End()):], " \t")
	if !bytes.HasPrefix(rest, []byte(";")) {
		f.drop(node.Pos(), node.End())
		return
	}
	end := token.Pos(len(f.text) - len(rest) + 2)
	f.replace(node.Pos(), end, appendBlank(nil, f.text[offset(node.Pos()):offset(end)]))
}

// stub gives a function a body that suits any results.
func (f *file) stub(body *ast.BlockStmt) { f.replace(body.Lbrace, body.Lbrace+1, []byte("{for{}")) }

// restore puts a block's source back.
func (f *file) restore(lbrace, end token.Pos) { f.replace(lbrace, end, f.blocks[offset(lbrace)]) }

// print returns what is kept of f, and adds what that imports to imports.
func (p *pkg) print(f *file, imports map[string]bool) []byte {
	used := p.usedImports(f)
	for spec := range used {
		imports[importPath(spec)] = true
	}
	if f.whole {
		return f.source
	}
	for _, decl := range f.syntax.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.IMPORT {
			break
		}
		for _, spec := range group.Specs {
			if used[spec.(*ast.ImportSpec)] {
				continue
			}
			if group.Lparen.IsValid() {
				f.dropStatement(spec)
			} else {
				f.dropStatement(group)
			}
		}
	}
	for _, part := range f.parts {
		if !part.kept {
			f.dropStatement(part.node)
		}
	}
	for _, opaque := range f.opaque {
		if t := opaque.field.Type; !opaque.used {
			before, after, _ := strings.Cut(opaque.standIn, "|")
			f.replace(t.Pos(), t.End(), slices.Concat([]byte(before), f.lineBreaks(t.Pos(), t.End()), []byte(after)))
		}
	}

	slices.SortStableFunc(f.edits, func(a, b edit) int { return cmp.Or(a.start-b.start, b.end-a.end) })
	text, copied := make([]byte, 0, len(f.text)), 0
	for _, e := range f.edits {
		if e.start < copied {
			continue // within a range that is replaced whole
		}
		text = append(append(text, f.text[copied:e.start]...), e.text...)
		copied = e.end
	}
	return append(text, f.text[copied:]...)
}

// usedImports must be exact, since the type checker rejects an import that is not used.
func (p *pkg) usedImports(f *file) map[*ast.ImportSpec]bool {
	used := map[*ast.ImportSpec]bool{}
	claim := func(spec *ast.ImportSpec, name string) {
		if f.whole || f.qualifiers[name] && name != "_" {
			used[spec] = true
			delete(f.qualifiers, name)
		}
	}
	for qualifier := range f.qualifiers {
		if p.byName[qualifier] != nil {
			delete(f.qualifiers, qualifier)
		}
	}
	var unnamed []*ast.ImportSpec
	for _, spec := range f.syntax.Imports {
		if spec.Name != nil {
			claim(spec, spec.Name.Name)
		} else {
			unnamed = append(unnamed, spec)
		}
	}
	for _, spec := range unnamed {
		name := likelyName(importPath(spec))
		hasRival := slices.ContainsFunc(unnamed, func(other *ast.ImportSpec) bool {
			return other != spec && likelyName(importPath(other)) == name
		})
		if f.whole || !hasRival {
			claim(spec, name)
		}
	}
	for _, spec := range unnamed {
		if len(f.qualifiers) > 0 && !used[spec] {
			claim(spec, p.PackageName(importPath(spec)))
		}
	}
	return used
}

func importPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

// likelyName is "rand" for "math/rand/v2", and "yaml" for "gopkg.in/yaml.v3".
func likelyName(importPath string) string {
	dir, name := path.Split(importPath)
	if version, ok := strings.CutPrefix(name, "v"); ok && version != "1" && strings.Trim(version, "0123456789") == "" {
		name = path.Base(dir)
	}
	name, _, _ = strings.Cut(strings.TrimPrefix(name, "go-"), ".")
	return name
}
