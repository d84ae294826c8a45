package shapes

import "testing"

func TestImports(t *testing.T) {
	expect(t, "foreign: work+close|work+other|work+other", foreignErrors(fails, failsToClose), renamedErrors(fails, other), noImports(fails, other))
}
