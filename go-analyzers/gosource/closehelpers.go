package gosource

import (
	"bytes"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"sync"

	"govet-defer/go-analyzers/internal/model/code"
)

// A closeHelper is a function that closes a value, and stores a failure of that through a pointer to an error.
type closeHelper struct {
	Name    string `json:"name"`
	Package string `json:"package"`
	File    string `json:"file"`
	// Everywhere says that every build has its file.
	Everywhere bool `json:"everywhere"`
	// Params holds "error", "message", "func", or the type that takes the closer. A final ...any is left out.
	Params []string `json:"params"`
	Joins  bool     `json:"joins"` // it combines the two errors if there are both
	Wraps  bool     `json:"wraps"` // it makes another value of a failure that comes alone
}

// A deferredName is a function that a file defers. Path is empty for its package's own.
type deferredName struct {
	Path string `json:"path"`
	Name string `json:"name"`
}

// A folderQuery asks about the files of a folder that hold a text.
type folderQuery struct {
	Dir  string `json:"dir"`
	Text string `json:"text"`
}

type folderHelpers struct {
	Declared []closeHelper  `json:"declared"`
	Deferred []deferredName `json:"deferred"`
}

// defersWithArguments spares the parsing of most files.
var defersWithArguments = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`defer[^(]*\([^)]`) })

// closeHelpers finds the close helpers that a folder declares, and the functions that it defers as if they were such.
// It works from syntax, so that what a fix calls does not depend on which packages were checked.
func closeHelpers(q folderQuery) (folderHelpers, error) {
	found := folderHelpers{[]closeHelper{}, []deferredName{}}
	wanted := func(content []byte) bool {
		return bytes.Contains(content, []byte(q.Text)) && (bytes.Contains(content, []byte("*error")) || defersWithArguments().Match(content))
	}
	for _, file := range readFolder(q.Dir, wanted) {
		for _, decl := range file.Decls {
			if h, ok := asCloseHelper(decl); ok {
				h.Package, h.File = file.Name.Name, file.name
				h.Everywhere = !strings.HasSuffix(file.name, "_test.go") && !code.IsConstrained(file.name, file.File)
				found.Declared = append(found.Declared, h)
			}
		}
		imports := file.importPaths()
		for stmt := range code.All[*ast.DeferStmt](file.File) {
			switch fun := stmt.Call.Fun.(type) {
			case *ast.Ident:
				found.Deferred = append(found.Deferred, deferredName{"", fun.Name})
			case *ast.SelectorExpr:
				if imported := imports[types.ExprString(fun.X)]; imported != "" && takesAddress(stmt.Call) {
					found.Deferred = append(found.Deferred, deferredName{imported, fun.Sel.Name})
				}
			}
		}
	}
	return found, nil
}

func takesAddress(call *ast.CallExpr) bool {
	return len(call.Args) > 1 && slices.ContainsFunc(call.Args, func(arg ast.Expr) bool { return code.Addressed(arg) != nil })
}

func asCloseHelper(decl ast.Decl) (h closeHelper, ok bool) {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok || fn.Recv != nil || fn.Body == nil || fn.Type.Results != nil || fn.Type.TypeParams != nil {
		return h, false
	}
	h.Name = fn.Name.Name
	var pointer, closer string
	for _, field := range fn.Type.Params.List {
		for _, name := range field.Names {
			switch text := types.ExprString(field.Type); {
			case text == "*error" && pointer == "":
				pointer, h.Params = name.Name, append(h.Params, "error")
			case text == "string":
				h.Params = append(h.Params, "message")
			case text == "...any" || text == "...interface{}":
			case closer != "":
				return h, false
			case text == "func() error":
				closer, h.Params = name.Name, append(h.Params, "func")
			default:
				closer, h.Params = name.Name, append(h.Params, text)
			}
		}
	}
	if pointer == "" || closer == "" {
		return h, false
	}
	// Each of the function's failure and that of Close is tried with and without the other.
	var outcomes [4]errorValue
	for i := range outcomes {
		run := trial{pointer: pointer, closer: closer, locals: map[string]errorValue{}}
		run.result, run.closing = errorValue(i)&earlier, errorValue(i)&closing
		if run.block(fn.Body.List); run.confused || run.closes != 1 {
			return h, false
		}
		outcomes[i] = run.result
	}
	h.Wraps, h.Joins = outcomes[earlier] != earlier, outcomes[earlier|closing] != earlier
	return h, outcomes[0] == 0 && outcomes[closing]&closing != 0 && outcomes[earlier]&earlier != 0 && outcomes[earlier|closing]&earlier != 0
}
