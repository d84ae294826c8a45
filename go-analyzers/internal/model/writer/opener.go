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
	Other                    // Close, or a method of its own such as Commit
	Pipe                     // none: each write is complete when it returns
)

// NoSink is the Sink of a writer that is not built on an argument.
const NoSink = -1

// An Opener describes a call that opens a value for writing.
type Opener struct {
	Kind   Kind
	Result int // the index of the writer among the results
	Sink   int // the index of the parameter that it writes to

	// ByFlags says that it opens for writing only if the parameter at index Flags asks for that.
	ByFlags bool
	Flags   int
}

var standard = map[string]Opener{
	"os.Create":          {Kind: File, Sink: NoSink},
	"os.CreateTemp":      {Kind: File, Sink: NoSink},
	"os.OpenFile":        {Kind: File, Sink: NoSink, ByFlags: true, Flags: 1},
	"os.Root.Create":     {Kind: File, Sink: NoSink},
	"os.Root.OpenFile":   {Kind: File, Sink: NoSink, ByFlags: true, Flags: 1},
	"io/ioutil.TempFile": {Kind: File, Sink: NoSink},

	"io.Pipe":               {Kind: Pipe, Result: 1, Sink: NoSink},
	"os.Pipe":               {Kind: Pipe, Result: 1, Sink: NoSink},
	"os/exec.Cmd.StdinPipe": {Kind: Pipe, Sink: NoSink},
	"golang.org/x/crypto/ssh.Session.StdinPipe": {Kind: Pipe, Sink: NoSink},
	"log/syslog.Dial": {Kind: Pipe, Sink: NoSink},
	"log/syslog.New":  {Kind: Pipe, Sink: NoSink},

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

// Standard describes call if it is to a function of the table above, and otherwise returns nil.
func Standard(info *types.Info, call *ast.CallExpr) *Opener {
	if opener, known := standard[code.CalleeName(info, call)]; known {
		return &opener
	}
	return nil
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
