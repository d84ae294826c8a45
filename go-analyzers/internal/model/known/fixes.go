package known

// Completes holds the methods by which a value's work is completed, and whose failure is a real one.
var Completes = words("Close Flush")

// ClosesTwice holds the types whose second Close repeats the outcome of the first, or does nothing.
var ClosesTwice = words("compress/gzip.Writer archive/tar.Writer database/sql.Rows database/sql.Stmt database/sql.DB")

// Renames holds the functions that put a file in its place under another name.
var Renames = words("os.Rename os.Link os.Symlink os.Root.Rename os.Root.Link syscall.Rename")

// Bare holds the errors that the standard library itself compares with ==.
var Bare = words("io.EOF database/sql/driver.ErrSkip io/fs.SkipDir io/fs.SkipAll path/filepath.SkipDir path/filepath.SkipAll")

// Compared holds its other errors that callers are known to compare with ==.
var Compared = words(`context.Canceled context.DeadlineExceeded database/sql.ErrNoRows bufio.ErrBufferFull bufio.ErrTooLong
	flag.ErrHelp net/http.ErrServerClosed net/http.ErrNoCookie net/http.ErrMissingFile net/http.ErrUseLastResponse
	os.ErrNotExist os.ErrExist io/fs.ErrNotExist io/fs.ErrExist`)

// Iterates holds the verbs of the methods by which a reader or an iterator gives its next piece, or else its end.
var Iterates = words("Read Next Recv Receive Decode Scan")

// ReadsToEnd holds the functions that take the end of their reader for a success.
var ReadsToEnd = words("io.Copy io.CopyBuffer io.ReadAll")

// BareMethods holds the methods whose errors callers compare with ==, with their signatures.
var BareMethods = map[string]string{
	"Read":     "[]uint8 int error",
	"ReadAt":   "[]uint8 int64 int error",
	"ReadByte": "uint8 error",
	"ReadRune": "int32 int error",
	"Unwrap":   "error",
}

// Networking holds the packages whose errors callers take for a net.Error.
var Networking = words("net net/http net/rpc net/smtp crypto/tls")
