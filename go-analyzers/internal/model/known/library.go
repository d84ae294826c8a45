package known

import "regexp"

// Standard holds the top folders of the standard library. A path without a dot would not do: a module may have one too.
var Standard = words(`archive bufio bytes cmp compress container context crypto database debug embed encoding errors
	expvar flag fmt go hash html image index io iter log maps math mime net os path plugin reflect regexp runtime
	slices sort strconv strings sync syscall testing text time unicode unique`)

// InMemory holds the top folders whose functions acquire nothing, and keep nothing but what they return.
var InMemory = words(`archive bufio bytes cmp compress encoding errors fmt go hash html image io maps math mime path
	reflect regexp slices sort strconv strings text unicode`)

// Inert holds the other functions that acquire and release nothing.
var Inert = words(`len cap append copy make new min max panic clear delete print println
	crypto/tls.Client crypto/tls.Server context.Background context.TODO context.WithValue sync.NewCond
	os.Getenv os.LookupEnv os.ReadFile os.Stat net.ParseIP net.SplitHostPort net.JoinHostPort`)

// Computing holds the other packages that only compute, apart from the functions in NotInert.
var Computing = words(`time net/url net/netip container/list container/heap container/ring
	crypto/md5 crypto/sha1 crypto/sha256 crypto/sha512 crypto/hmac crypto/aes crypto/cipher crypto/rand`)

// NotInert holds the exceptions to InMemory and Computing.
var NotInert = words(`io.Pipe io.PipeReader.Close io.PipeReader.CloseWithError io.PipeWriter.Close
	io.PipeWriter.CloseWithError io/ioutil.TempFile io/ioutil.TempDir archive/zip.OpenReader archive/zip.ReadCloser.Close
	time.NewTimer time.NewTicker time.AfterFunc time.Timer.Stop time.Timer.Reset time.Ticker.Stop time.Ticker.Reset time.Sleep`)

// An Acquirer is a function whose result must be released.
type Acquirer struct {
	Holds  Holding
	Result int
}

// Acquirers holds those of the standard library.
var Acquirers = acquirers(map[Acquirer]string{
	{Holds: File}: `os.Open os.OpenFile os.Create os.CreateTemp os.OpenInRoot io/ioutil.TempFile
		os.Root.Open os.Root.OpenFile os.Root.Create net.conn.File net.TCPListener.File net.UnixListener.File`,
	{Holds: Connection}: `net.Dial net.DialTimeout net.DialTCP net.DialUDP net.DialUnix net.DialIP net.Dialer.Dial
		net.Dialer.DialContext net.Listen net.ListenTCP net.ListenUDP net.ListenUnix net.ListenPacket net.ListenIP
		net.ListenConfig.Listen net.ListenConfig.ListenPacket net.Listener.Accept net.TCPListener.Accept
		net.TCPListener.AcceptTCP net.UnixListener.Accept net.UnixListener.AcceptUnix net.FileConn net.FileListener
		net.FilePacketConn crypto/tls.Dial crypto/tls.DialWithDialer crypto/tls.Dialer.Dial crypto/tls.Dialer.DialContext crypto/tls.Listen`,
	{Holds: Body}: `net/http.Get net/http.Post net/http.PostForm net/http.Client.Do net/http.Client.Get
		net/http.Client.Post net/http.Client.PostForm net/http.RoundTripper.RoundTrip net/http.Transport.RoundTrip`,
	{Holds: Rows}: `database/sql.DB.Query database/sql.DB.QueryContext database/sql.Tx.Query database/sql.Tx.QueryContext
		database/sql.Conn.QueryContext database/sql.Stmt.Query database/sql.Stmt.QueryContext
		database/sql.DB.Prepare database/sql.DB.PrepareContext`,
	{Holds: Database}:    `database/sql.Open database/sql.OpenDB database/sql.DB.Conn`,
	{Holds: Transaction}: `database/sql.DB.Begin database/sql.DB.BeginTx database/sql.Conn.BeginTx`,
	{Holds: Context, Result: 1}: `context.WithCancel context.WithCancelCause context.WithTimeout context.WithTimeoutCause
		context.WithDeadline context.WithDeadlineCause os/signal.NotifyContext`,
	{Holds: Borrowed}: `os/exec.Cmd.StdinPipe os/exec.Cmd.StdoutPipe os/exec.Cmd.StderrPipe archive/zip.File.Open
		mime/multipart.Reader.NextPart mime/multipart.Reader.NextRawPart`,
})

func acquirers(names map[Acquirer]string) map[string]Acquirer {
	table := map[string]Acquirer{}
	for acquirer, list := range names {
		for name := range words(list) {
			table[name] = acquirer
		}
	}
	return table
}

// Archives holds the other functions whose result holds a file.
var Archives = words("archive/zip.OpenReader debug/elf.Open debug/macho.Open debug/pe.Open os.OpenRoot")

// Temporary holds the functions that make a file or a folder which is meant to be removed.
var Temporary = words("os.CreateTemp os.MkdirTemp io/ioutil.TempFile io/ioutil.TempDir")

// Arguments holds what a function does to its arguments, where the types of its parameters do not tell.
var Arguments = map[string]Act{
	"io.ReadAll": Read | Drain, "io/ioutil.ReadAll": Read | Drain, "bytes.Buffer.ReadFrom": Read | Drain,
	"os.Remove": Remove, "os.RemoveAll": Remove, "os.NewFile": Escape, "close": Signal,
	"syscall.Close": Release, "syscall.CloseHandle": Release, "syscall.Closesocket": Release,
	"golang.org/x/sys/unix.Close": Release, "golang.org/x/sys/windows.Close": Release,
	"golang.org/x/sys/windows.CloseHandle": Release, "golang.org/x/sys/windows.CloseServiceHandle": Release,
}

// ClosesBody holds the functions that take a plain reader, and close it if they can.
var ClosesBody = words("net/http.NewRequest net/http.NewRequestWithContext net/http.Post net/http.Client.Post")

// Consumers holds the functions that read all of a buffer, or fix its length, before they return.
var Consumers = words(`io.Copy io.ReadAll io/ioutil.ReadAll net/http.NewRequest net/http.NewRequestWithContext
	net/http.Post net/http.Client.Post`)

// Receivers holds what a method does to its receiver, where the conventions do not tell.
var Receivers = map[string]Act{
	"encoding/csv.Writer.Flush":          Use, // it returns nothing: Error tells how that went
	"encoding/csv.Writer.Error":          Flush,
	"encoding/csv.Writer.WriteAll":       Write | Flush,
	"encoding/xml.Encoder.Encode":        Write | Flush,
	"encoding/xml.Encoder.EncodeElement": Write | Flush,
	"bufio.Reader.Discard":               Read,
	"os.File.Fd":                         Lend,
	"os.File.SyscallConn":                Lend,
	"sync.WaitGroup.Done":                Signal,
	"context.Context.Done":               Use,
}

// Carriers holds the types that go on working on what they were made from, and have no method to show it.
var Carriers = words("net/http.Request net/http.Response database/sql.Tx")

// NeedContext holds the types whose values fail once the context that they were made with is cancelled.
var NeedContext = words("net/http.Response database/sql.Rows database/sql.Row database/sql.Tx")

// ExitsProcess holds the functions that end the process, without running deferred calls.
var ExitsProcess = words(`os.Exit syscall.Exit log.Fatal log.Fatalf log.Fatalln
	log.Logger.Fatal log.Logger.Fatalf log.Logger.Fatalln`)

// Unwinds holds the functions that never return, and run the deferred calls.
var Unwinds = words(`panic runtime.Goexit log.Panic log.Panicf log.Panicln
	log.Logger.Panic log.Logger.Panicf log.Logger.Panicln
	testing.common.FailNow testing.common.Fatal testing.common.Fatalf
	testing.common.Skip testing.common.Skipf testing.common.SkipNow
	testing.TB.FailNow testing.TB.Fatal testing.TB.Fatalf testing.TB.Skip testing.TB.Skipf testing.TB.SkipNow`)

// RejectsNil holds the predicates that are false of a nil error.
var RejectsNil = words("errors.Is errors.As os.IsExist os.IsNotExist os.IsPermission os.IsTimeout")

// NeedsParent holds the functions that panic if their first argument, a context, is nil.
var NeedsParent = words(`context.WithCancel context.WithCancelCause context.WithTimeout context.WithTimeoutCause
	context.WithDeadline context.WithDeadlineCause context.WithValue context.WithoutCancel`)

// Outlive holds the other methods whose result stays usable once their receiver is closed.
var Outlive = words(`database/sql.DB.Query database/sql.DB.QueryContext database/sql.DB.QueryRow database/sql.DB.QueryRowContext
	database/sql.Stmt.Query database/sql.Stmt.QueryContext database/sql.Stmt.QueryRow database/sql.Stmt.QueryRowContext`)

// Pure matches the functions with which code prepares an error's message, and that change nothing.
var Pure = regexp.MustCompile(`^(len|cap|append|copy|make|new|min|max|panic|fmt\.Errorf)$|` +
	`^(fmt\.Sprint|errors\.|strings\.|strconv\.|slices\.|runtime\.Caller|runtime\.Func)`)

// Inherits holds the types that give the files in their fields to another process, which writes by its own descriptor.
var Inherits = words("os/exec.Cmd")
