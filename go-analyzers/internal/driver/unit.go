package driver

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/token"
	"os"
	"path/filepath"

	"golang.org/x/tools/go/analysis/unitchecker"

	"govet-defer/go-analyzers/internal/driver/graph"
)

// overlayVariable names the environment variable that holds the path of go vet's -overlay file.
const overlayVariable = "GOVET_DEFER_OVERLAY"

// A unit is the package that go vet has called the tool for.
type unit struct {
	unitchecker.Config

	reports  bool              // the checks run on it, and not only the inference
	workDir  string            // go vet's scratch folder for this package
	stubsDir string            // the folder of the module of stubs, if go vet runs on that
	cgoDir   string            // where cgo's output is
	hashed   []graph.File      // the files as they were when go vet's cache key was made, if not by go vet itself
	overlay  map[string]string // the user's path to that of its replacement
	standIn  map[string]string // the reverse, for these and for the copies that snapshot makes
	content  map[string][]byte // by the user's path; see read
}

func openUnit(path string, settings *settings) (*unit, error) {
	u := &unit{workDir: filepath.Dir(path), cgoDir: filepath.Dir(path), standIn: map[string]string{}}
	if err := readJSON(path, &u.Config); err != nil {
		return nil, err
	}
	if settings.Compile != nil {
		u.reports = !settings.Compile.isDependency(&u.Config)
	} else if err := u.replaceStub(); err != nil {
		return nil, err
	}
	if path := os.Getenv(overlayVariable); path != "" {
		var overlay struct{ Replace map[string]string }
		if err := readJSON(path, &overlay); err != nil {
			return nil, err
		}
		u.applyOverlay(overlay.Replace)
	}
	return u, nil
}

// applyOverlay has the replacements parsed. Go 1.22 names the file on disk, and Go 1.26 its replacement.
func (u *unit) applyOverlay(overlay map[string]string) {
	u.overlay = overlay
	for path, replacement := range overlay {
		u.standIn[replacement] = path
	}
	for i, path := range u.GoFiles {
		u.GoFiles[i] = u.actual(path)
	}
}

// actual returns where the content of the user's file is.
func (u *unit) actual(path string) string {
	return cmp.Or(u.overlay[path], path)
}

// usersPath is the reverse of actual.
func (u *unit) usersPath(path string) string {
	return cmp.Or(u.standIn[path], path)
}

// madeByCgo reports whether a parsed file is one that cgo wrote for this package.
func (u *unit) madeByCgo(file *token.File) bool {
	return file != nil && filepath.Dir(file.Name()) == u.cgoDir
}

// read takes the content of the files, once. All that follows works on these bytes.
func (u *unit) read() error {
	u.content = map[string][]byte{}
	for _, file := range u.hashed {
		content, err := os.ReadFile(u.actual(file.Path))
		if err := cmp.Or(err, file.Check(content)); err != nil {
			return err
		}
		u.content[file.Path] = content
	}
	for _, path := range u.GoFiles {
		if _, err := u.contentOf(u.usersPath(path)); err != nil {
			return err
		}
	}
	return nil
}

func (u *unit) contentOf(path string) (_ []byte, err error) {
	if _, ok := u.content[path]; !ok {
		u.content[path], err = os.ReadFile(u.actual(path))
	}
	return u.content[path], err
}

func (u *unit) size() (bytes int) {
	for _, content := range u.content {
		bytes += len(content)
	}
	return bytes
}

func readJSON(path string, value any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, value); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
