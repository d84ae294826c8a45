package writer

import (
	"go/ast"
	"go/types"

	"govet-defer/go-analyzers/internal/model/code"
)

// IsWriteOnly reports whether t is an io.WriteCloser and no io.Reader. What also reads is mostly a connection, whose
// Close writes nothing.
func IsWriteOnly(t types.Type) bool {
	return IsWriter(t) && code.HasMethod(t, "Close") && !code.HasMethod(t, "Read")
}

// IsWriter reports whether t has the method of io.Writer.
func IsWriter(t types.Type) bool {
	write := code.MethodOf(t, "Write")
	if write == nil || write.Signature().Params().Len() != 1 || write.Signature().Results().Len() != 2 {
		return false
	}
	return types.Identical(write.Signature().Params().At(0).Type(), types.NewSlice(types.Typ[types.Byte]))
}

// HoldsBack reports whether t is a writer of the standard library that keeps data until its Flush or Close.
func HoldsBack(t types.Type) bool { return IsConcrete(t) && code.TypeName(t) != "os.File" }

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
