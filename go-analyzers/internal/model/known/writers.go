package known

// A WriterKind says which call completes what was written.
type WriterKind uint8

const (
	FileWriter  WriterKind = iota + 1 // Close, or Sync
	Buffered                          // Flush
	Stream                            // Close, which writes a trailer that Flush does not
	Deflate                           // a Stream that protocols end with Flush on purpose
	OtherWriter                       // Close, or a method of its own such as Commit
	Pipe                              // none: each write is complete when it returns
)

// NoSink is the Sink of a writer that is not built on an argument.
const NoSink = -1

// An Opener describes a call that opens a value for writing.
type Opener struct {
	Kind   WriterKind
	Result int // the index of the writer among the results
	Sink   int // the index of the parameter that it writes to

	// ByFlags says that it opens for writing only if the parameter at index Flags asks for that.
	ByFlags bool
	Flags   int
}

// Openers holds those of the standard library.
var Openers = map[string]Opener{
	"os.Create":          {Kind: FileWriter, Sink: NoSink},
	"os.CreateTemp":      {Kind: FileWriter, Sink: NoSink},
	"os.OpenFile":        {Kind: FileWriter, Sink: NoSink, ByFlags: true, Flags: 1},
	"os.Root.Create":     {Kind: FileWriter, Sink: NoSink},
	"os.Root.OpenFile":   {Kind: FileWriter, Sink: NoSink, ByFlags: true, Flags: 1},
	"io/ioutil.TempFile": {Kind: FileWriter, Sink: NoSink},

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

// HoldsBack holds the writers of the standard library that keep data until their Flush or Close.
var HoldsBack = words(`bufio.Writer encoding/csv.Writer text/tabwriter.Writer archive/tar.Writer archive/zip.Writer
	compress/gzip.Writer compress/zlib.Writer compress/flate.Writer mime/multipart.Writer mime/quotedprintable.Writer
	encoding/xml.Encoder`)

// Finishes holds the methods whose error tells whether what was written has arrived.
var Finishes = words("Close Flush Sync Commit")

// Syncs holds the system calls that do for a descriptor what Sync does for its file.
var Syncs = words("Fsync Fdatasync")
