package driver

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// settingsVariable names the environment variable that holds the [settings] as JSON.
const settingsVariable = "GOVET_DEFER_DRIVER"

// settings are part of the tool's identity, and so of every cache key.
type settings struct {
	// Foreign are the folders whose packages are never reported on: GOROOT and the module cache, unless they hold
	// a target.
	Foreign []string

	// Vendor says that vendored packages are reported on.
	Vendor bool

	// Whole says that foreign packages are read whole.
	Whole bool

	// Debug says that a panic in planning a fix fails the package, rather than withholding the fix.
	Debug bool

	Helpers json.RawMessage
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

func (s *settings) isForeign(cfg *unitchecker.Config) bool {
	dir := filepath.ToSlash(cfg.Dir) + "/"
	isVendored := strings.HasSuffix(dir, "/vendor/"+strings.TrimPrefix(cfg.ImportPath, "vendor/")+"/")
	return isVendored && !s.Vendor || slices.ContainsFunc(s.Foreign, func(root string) bool {
		return strings.HasPrefix(dir, filepath.ToSlash(root)+"/")
	})
}

// printIdentity prints the line that go vet puts into its cache keys.
func printIdentity() error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.Open(path)
	if err != nil {
		return err
	}
	defer program.Close()
	// The build ID, a hash of the whole program, is within its first 32 KiB in every format of executable.
	head := io.LimitReader(program, 64<<10)
	hash := sha256.New()
	if _, err := io.Copy(hash, io.MultiReader(head, strings.NewReader(os.Getenv(settingsVariable)))); err != nil {
		return err
	}
	_, err = fmt.Printf("govet-defer-vettool version devel buildID=%x\n", hash.Sum(nil))
	return err
}
