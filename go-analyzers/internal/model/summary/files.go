package summary

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"govet-defer/go-analyzers/internal/model/code"
)

// opensNoFile reports whether call opens the null device, or a path under /proc or /sys, where a write is complete
// when it returns.
func opensNoFile(info *types.Info, call *ast.CallExpr, sources code.Sources) bool {
	i := slices.IndexFunc(call.Args, func(arg ast.Expr) bool { return code.IsString(info.TypeOf(arg)) })
	if i < 0 {
		return false
	}
	path := prefixOf(info, call.Args[i], sources, 0) + "/"
	return code.Name(code.Object(info, call.Args[i])) == "os.DevNull" ||
		strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/sys/")
}

// maxSteps bounds how many variables and calls a path is followed through.
const maxSteps = 8

// prefixOf returns the constant text with which the string e starts.
func prefixOf(info *types.Info, e ast.Expr, sources code.Sources, steps int) string {
	if value := info.Types[e].Value; value != nil && value.Kind() == constant.String {
		return constant.StringVal(value)
	}
	var first ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.BinaryExpr:
		first = e.X
	case *ast.CallExpr:
		name := code.CalleeName(info, e)
		if len(e.Args) > 0 && (name == "fmt.Sprintf" || name == "path.Join" || name == "path/filepath.Join") {
			first = e.Args[0]
		}
	case *ast.Ident:
		if v := code.Local(info, e); len(sources[v]) == 1 && v.Kind() == types.LocalVar {
			first = sources[v][0].Value
		}
	}
	if first == nil || steps == maxSteps {
		return ""
	}
	return prefixOf(info, first, sources, steps+1)
}

// HasWriteFlag reports whether flags, as os.OpenFile takes them, may ask for writing. sources are the assignments of
// the function around it.
func HasWriteFlag(info *types.Info, flags ast.Expr, sources code.Sources) bool {
	values := []code.Assignment{{Value: flags}}
	if v := code.Local(info, flags); v != nil {
		values = sources[v]
	}
	for _, source := range values {
		for part := range code.All[ast.Expr](source.Value) {
			// O_WRONLY is 1 and O_RDWR is 2 on every platform.
			if value := info.Types[part].Value; value != nil && value.Kind() == constant.Int {
				if bits, _ := constant.Int64Val(value); bits&3 != 0 {
					return true
				}
			}
		}
	}
	return false
}
