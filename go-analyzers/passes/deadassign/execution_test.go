package deadassign_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"govet-defer/go-analyzers/internal/checktest"
	"govet-defer/go-analyzers/passes/deadassign"
)

var (
	seed      = flag.Uint64("seed", 1, "the seed of the generated functions")
	functions = flag.Int("functions", 300, "how many functions to generate")
)

// inputBits is how many bits of a generated function's argument steer it.
const inputBits = 6

// TestAgainstExecution changes the value of each assignment that the check calls dead, and holds that no run can
// tell. For an error, runs with an accidental panic are left aside.
func TestAgainstExecution(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*seed, 0)), lines: []string{"package main"}}
	for range *functions {
		g.writeFunction()
	}
	driver, err := os.ReadFile("testdata/driver.go")
	if err != nil {
		t.Fatal(err)
	}
	dir := checktest.Module(t, map[string]string{
		"functions.go": strings.Join(g.lines, "\n") + "\n" + g.declarations(),
		"driver.go":    string(driver),
	})

	dead := map[int]bool{}
	act := checktest.Run(t, checktest.Load(t, dir), deadassign.Analyzer).Roots[0]
	for _, d := range act.Diagnostics {
		dead[act.Package.Fset.Position(d.Pos).Line] = true
	}

	cmd := exec.Command("go", "run", ".")
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	verdicts := strings.Split(strings.TrimSpace(string(output)), "\n")
	if err != nil || len(verdicts) != len(g.assignments) {
		t.Fatalf("go run: %v\n%s", err, output)
	}
	calledDead, seenLive := 0, 0
	for i, a := range g.assignments {
		plainly, inAccident, _ := strings.Cut(verdicts[i], " ")
		matters := plainly == "true" || inAccident == "true" && !a.isError
		if matters {
			seenLive++
		}
		if dead[a.line] {
			calledDead++
		}
		if dead[a.line] && matters {
			t.Errorf("seed %d: %q is called dead, but its value changes a run of\n%s", *seed, g.lines[a.line-1], around(g.lines, a.line-1))
		}
	}
	t.Logf("%d assignments: %d called dead, %d seen to matter", len(g.assignments), calledDead, seenLive)
	if least := len(g.assignments) / 10; calledDead < least || seenLive < least {
		t.Errorf("of %d assignments only %d are called dead and %d matter, which proves little", len(g.assignments), calledDead, seenLive)
	}
}

// around returns the function that holds lines[i].
func around(lines []string, i int) string {
	start, end := i, i
	for !strings.HasPrefix(lines[start], "func f") {
		start--
	}
	for end < len(lines) && !strings.HasPrefix(lines[end], "func f") {
		end++
	}
	return strings.Join(lines[start:end], "\n")
}
