package driver

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"govet-defer/go-analyzers/internal/driver/store"
)

// settingsVariable names the environment variable that holds the [settings] as JSON.
const settingsVariable = "GOVET_DEFER_DRIVER"

// settings are part of the tool's identity, and so of every cache key.
type settings struct {
	// Compile is set where go vet runs on the user's packages themselves, and not on stubs.
	Compile *scope

	// Debug says that a panic in planning a fix fails the package, rather than withholding the fix.
	Debug bool

	Helpers json.RawMessage
}

// A scope tells the packages that are never reported on.
type scope struct {
	// Roots are their folders: GOROOT and the module cache, unless they hold a target.
	Roots []string

	// Vendor says that vendored packages are reported on.
	Vendor bool
}

// Requested reports whether the npm package is the caller.
func Requested() bool { return os.Getenv(settingsVariable) != "" }

func readSettings() (*settings, error) {
	s := new(settings)
	if err := json.Unmarshal([]byte(os.Getenv(settingsVariable)), s); err != nil {
		return nil, fmt.Errorf("%s: %w", settingsVariable, err)
	}
	return s, nil
}

func (s *scope) isDependency(cfg *unitchecker.Config) bool {
	dir := filepath.ToSlash(cfg.Dir) + "/"
	isVendored := strings.HasSuffix(dir, "/vendor/"+strings.TrimPrefix(cfg.ImportPath, "vendor/")+"/")
	return isVendored && !s.Vendor || slices.ContainsFunc(s.Roots, func(root string) bool {
		return strings.HasPrefix(dir, filepath.ToSlash(root)+"/")
	})
}

// printIdentity prints the line that go vet puts into its cache keys.
func printIdentity() error {
	id, err := buildID()
	if err != nil {
		return err
	}
	_, err = fmt.Printf("govet-defer-vettool version devel buildID=%s\n", store.Key(id, os.Getenv(settingsVariable)))
	return err
}

// buildID returns a hash that differs between any two builds of this program.
func buildID() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer program.Close()
	// Go's own build ID, a hash of the whole program, is within its first 32 KiB in every format of executable.
	head, err := io.ReadAll(io.LimitReader(program, 64<<10))
	return store.Sum(head), err
}
