package toolexec

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
)

// writePlaceholder writes the output of the compiler or the assembler.
func writePlaceholder(args []string) error {
	output := flagValue(args, "-o")
	if output == "" {
		return errors.New("the tool was given no -o flag")
	}
	return os.WriteFile(output, archive(flagValue(args, "-buildid")), 0o666)
}

// archive returns the least that Go takes for a compiled package. Go caches it only if it can find the build ID.
func archive(buildID string) []byte {
	if buildID == "" {
		return nil
	}
	member := "go object govet-defer\nbuild id " + strconv.Quote(buildID) + "\n\n"
	if len(member)%2 == 1 {
		member += "\n"
	}
	return fmt.Appendf(nil, "!<arch>\n%-16s%-12d%-6d%-6d%-8o%-10d`\n%s", "__.PKGDEF", 0, 0, 0, 0o644, len(member), member)
}

// CompileC stands in for the C compiler where Go calls it for object code. Cgo, whose output is checked, still has the
// real one.
func CompileC(args []string) error {
	if output := flagValue(args, "-o"); output != "" {
		return os.WriteFile(output, nil, 0o666)
	}
	return nil
}

// writeDynamicImports stands in for the run of cgo that reads the C compiler's object code.
func writeDynamicImports(args []string) error {
	return os.WriteFile(flagValue(args, "-dynout"), []byte("package "+flagValue(args, "-dynpackage")+"\n"), 0o666)
}

func flagValue(args []string, name string) string {
	if i := slices.Index(args, name); i >= 0 && i+1 < len(args) {
		return args[i+1]
	}
	return ""
}
