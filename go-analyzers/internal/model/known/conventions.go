package known

import "regexp"

// Methods holds what a method does to its receiver, by its whole name.
var Methods = map[string]Act{
	"Close": Release, "Release": Release, "Stop": Release, "Unlock": Release, "RUnlock": Release,
	"Abort": Release, "Cancel": Release, "Cleanup": Release, "Destroy": Release, "Discard": Release,
	"End": Release, "Finish": Release, "Free": Release, "Shutdown": Release, "Unref": Release,
	"Commit": Commit, "Rollback": Rollback, "Flush": Flush, "Sync": Sync,
	"Connect": Start, "Dial": Start, "Init": Start, "Listen": Start, "Open": Start,
	"ReadFrom": Write, "WriteTo": Read, "AddFS": Write, "Copy": Write,
}

// Certain holds the releases that nobody calls for another reason. The rest show a duty only where they are deferred.
var Certain = words("Close Release Stop Unlock RUnlock Commit Rollback")

// Pairs holds the methods that take something, each with the method of the same receiver that gives it back.
var Pairs = map[string]string{
	"Lock": "Unlock", "TryLock": "Unlock", "RLock": "RUnlock", "TryRLock": "RUnlock",
	"Acquire": "Release", "TryAcquire": "Release", "Start": "Stop",
}

// Verbs holds what a method does to its receiver, by the [Verb] of its name, where its body cannot be seen.
var Verbs = map[string]Act{
	"Write": Write, "Create": Write, "Encode": Write, "Put": Write, "Exec": Write, "Send": Write, "Append": Write,
	"Add": Write, "Insert": Write, "Delete": Write, "Update": Write, "Set": Write,
	"Read": Read, "Decode": Read, "Next": Read, "Scan": Read, "Recv": Read, "Accept": Read, "Query": Read, "Get": Read,
	"Select": Read, "Find": Read, "Load": Read, "List": Read, "Count": Read, "Has": Read, "Prepare": Read, "Peek": Read,
}

// Yields holds the verbs of the methods by which a stream or an iterator gives its next piece.
var Yields = words("Read Next Accept Recv")

// ChangingStatement matches SQL that writes.
var ChangingStatement = regexp.MustCompile(`(?i)^\s*(insert|update|delete|replace|merge)\s`)

// Excuse matches a comment which says that a failure does not matter.
var Excuse = regexp.MustCompile(`(?i)\b(ignor|skip|on purpose|intention|best.effort|not (an error|fatal))`)

// TestPackage matches the name of a package that only tests use, such as testutil or httptest, but not latest.
var TestPackage = regexp.MustCompile(`^(test|mock).|^.{4,}(test|testing|testutils?|mocks?)$`)

// MayRelease holds the verbs of the methods after which a value may need no release.
var MayRelease = words(`Close Stop Release Commit Rollback Abort Cancel Shutdown Finish Kill Terminate Done Detach
	Destroy Dispose Disconnect Quit Drop`)

// MayRemove holds the words in the names of functions after which a temporary file may be gone.
var MayRemove = []string{"Rename", "Remove", "Move"}

// Streaming holds the methods of a value that goes on working on what it was made from.
var Streaming = words("Read ReadAt Write Close Next Scan Decode Encode Done Recv")

// Logs holds the verbs of loggers, which are interfaces. A trailing f, ln or w is not part of the verb.
var Logs = words("Print Log Debug Info Notice Warn Warning Error Critical Trace Msg")

// Exits holds the names by which loggers promise not to return, since they exit through hooks and interfaces.
var Exits = words(`Fatal Fatalf Fatalln Fatalw FatalContext FatalCtx FatalfCtx FatalDepth FatalDepthf FatalS FailNow
	Panic Panicf Panicln Panicw Exit Exitf Exitln`)

// Commands holds the types by which the common libraries for command lines call the function that runs a command.
var Commands = words("cobra.Command cli.Command cli.Context")
