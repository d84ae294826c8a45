package code

import (
	"go/types"
	"strings"
)

// InStandardLibrary reports whether pkg, which may be nil, belongs to the standard library.
func InStandardLibrary(pkg *types.Package) bool {
	if pkg == nil {
		return false
	}
	first, _, _ := strings.Cut(pkg.Path(), "/")
	return strings.Contains(standardRoots, " "+first+" ")
}

// A path without a dot may also be a module's, so the standard library's top folders are listed.
const standardRoots = " archive bufio bytes cmp compress container context crypto database debug embed encoding errors" +
	" expvar flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime" +
	" slices sort strconv strings sync syscall testing text time unicode unique vendor weak "
