package learn

// Names holds the names by which some code may refer to functions of other packages. Whether a function is summarised
// depends on them, but never what its summary says.
type Names map[string]bool

// NewNames returns the names of the methods that the checks look up by type, whether or not the code calls them.
func NewNames() Names { return Names{"Close": true} }

// Add adds each word of a Go file that follows a dot, or every word once the file has imported a package as ".".
func (names Names) Add(src []byte) {
	afterDot, dotImport := false, false
	for i, end := 0, 0; i < len(src); i = end {
		end = tokenEnd(src, i)
		c := src[i]
		if c <= ' ' || c == '/' && end > i+1 {
			continue
		}
		if isWord(c) && (afterDot || dotImport) && !names[string(src[i:end])] {
			names[string(src[i:end])] = true
		}
		dotImport = dotImport || afterDot && (c == '"' || c == '`')
		afterDot = c == '.'
	}
}
