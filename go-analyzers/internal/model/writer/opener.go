// Package writer knows the values whose Close or Flush completes a write, and what a function does with them.
package writer

import (
	"go/ast"
	"go/constant"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// A Kind says which call completes what was written.
type Kind uint8

const (
	File     Kind = iota + 1 // Close, or Sync
	Buffered                 // Flush
	Stream                   // Close, which writes a trailer that Flush does not
	Deflate                  // a Stream that protocols end with Flush on purpose
)

// NoSink is the Sink of a writer that is not built on an argument.
const NoSink = -1

// An Opener describes a call that opens a value for writing.
type Opener struct {
	Kind   Kind
	Result int // the index of the writer among the results
	Sink   int // the index of the parameter that it writes to
}

var standard = map[string]Opener{
	"os.Create":          {Kind: File, Sink: NoSink},
	"os.CreateTemp":      {Kind: File, Sink: NoSink},
	"os.OpenFile":        {Kind: File, Sink: NoSink},
	"os.Root.Create":     {Kind: File, Sink: NoSink},
	"os.Root.OpenFile":   {Kind: File, Sink: NoSink},
	"io/ioutil.TempFile": {Kind: File, Sink: NoSink},

	"bufio.NewWriter":          {Kind: Buffered},
	"bufio.NewWriterSize":      {Kind: Buffered},
	"encoding/csv.NewWriter":   {Kind: Buffered},
	"text/tabwriter.NewWriter": {Kind: Buffered},

	"archive/tar.NewWriter":              {Kind: Stream},
	"archive/zip.NewWriter":              {Kind: Stream},
	"compress/gzip.NewWriter":            {Kind: Stream},
	"compress/gzip.NewWriterLevel":       {Kind: Stream},
	"compress/lzw.NewWriter":             {Kind: Stream},
	"compress/zlib.NewWriter":            {Kind: Stream},
	"compress/zlib.NewWriterLevel":       {Kind: Stream},
	"compress/zlib.NewWriterLevelDict":   {Kind: Stream},
	"encoding/ascii85.NewEncoder":        {Kind: Stream},
	"encoding/base32.NewEncoder":         {Kind: Stream, Sink: 1},
	"encoding/base64.NewEncoder":         {Kind: Stream, Sink: 1},
	"encoding/hex.Dumper":                {Kind: Stream},
	"mime/multipart.NewWriter":           {Kind: Stream},
	"mime/quotedprintable.NewWriter":     {Kind: Stream},
	"net/http/httputil.NewChunkedWriter": {Kind: Stream},

	"compress/flate.NewWriter":     {Kind: Deflate},
	"compress/flate.NewWriterDict": {Kind: Deflate},
	"encoding/xml.NewEncoder":      {Kind: Buffered},
}

// Standard reports whether call calls one of the standard library's openers, and returns what it opens for
// writing, which may be nothing. sources are the assignments of the function around it.
func Standard(info *types.Info, call *ast.CallExpr, sources code.Sources) (_ *Opener, known bool) {
	name := code.CalleeName(info, call)
	opener, known := standard[name]
	if !known || opener.Kind == File && code.Name(code.Object(info, call.Args[0])) == "os.DevNull" {
		return nil, known
	}
	if name == "os.OpenFile" || name == "os.Root.OpenFile" {
		if len(call.Args) < 2 || !hasWriteFlag(info, call.Args[1], sources) {
			return nil, true
		}
	}
	return &opener, true
}

func hasWriteFlag(info *types.Info, flags ast.Expr, sources code.Sources) bool {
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

// IsBuffer reports whether t is a bytes.Buffer or a strings.Builder, or points to one.
func IsBuffer(t types.Type) bool {
	name := code.TypeName(t)
	return name == "bytes.Buffer" || name == "strings.Builder"
}

// CannotFail reports whether every write to the sink e succeeds.
func CannotFail(info *types.Info, e ast.Expr) bool {
	t := info.TypeOf(e)
	isHash := code.HasMethod(t, "Sum") && code.HasMethod(t, "BlockSize")
	name := code.Name(code.Object(info, e))
	return IsBuffer(t) || isHash || name == "io.Discard" || name == "io/ioutil.Discard"
}

// IsConcrete reports whether t is a type that an opener returns, other than an interface.
func IsConcrete(t types.Type) bool {
	switch code.TypeName(t) {
	case "os.File", "bufio.Writer", "encoding/csv.Writer", "text/tabwriter.Writer", "archive/tar.Writer",
		"archive/zip.Writer", "compress/gzip.Writer", "compress/zlib.Writer", "compress/flate.Writer",
		"mime/multipart.Writer", "mime/quotedprintable.Writer", "encoding/xml.Encoder":
		return true
	}
	return false
}
