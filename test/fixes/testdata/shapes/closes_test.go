package shapes

import (
	"io"
	"path/filepath"
	"strings"
	"testing"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errClose }

func TestLayers(t *testing.T) {
	expect(t, "[4 close]|[4 <nil>]", all(layered(fullDisk{}, "text")), all(layered(io.Discard, "text")))
	expect(t, "close|<nil>", flushInALiteral(fullDisk{}, "text"), flushInALiteral(io.Discard, "text"))
}

func TestKeptFailureThatFlushRepeats(t *testing.T) {
	expect(t, "true", flushInALiteral(fullDisk{}, strings.Repeat("x", 10000)) == errClose)
}

func TestKeptExplicitClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	expect(t, "<nil>|<nil>|<nil>", closedEarlyOnOnePath(path, true), closedEarlyOnOnePath(path, false), closedTwiceAndMinds(io.Discard, true))
}

func TestReceiverAssignedAgain(t *testing.T) {
	var first, second strings.Builder
	expect(t, "<nil>|close", receiverAssignedAgain(&first, &second), receiverAssignedAgain(fullDisk{}, io.Discard))
	expect(t, "one|two", &first, &second)
}

func TestResultHiddenAtTheDefer(t *testing.T) {
	expect(t, "close|<nil>", resultHiddenAtTheDefer(fullDisk{}, ok), resultHiddenAtTheDefer(fullDisk{}, fails))
	expect(t, "close", flushInALoop([]io.Writer{fullDisk{}, io.Discard}))
}

func TestSwallowedPanicStaysNil(t *testing.T) {
	expect(t, "<nil>|close", swallowsAPanic(io.Discard, fails), swallowsAPanic(fullDisk{}, ok))
}

func TestClosedOnlyWhereNothingIsDeferred(t *testing.T) {
	expect(t, "close|<nil>", closedOnlyWhereNothingIsDeferred(fullDisk{}, ok), closedOnlyWhereNothingIsDeferred(io.Discard, ok))
}
