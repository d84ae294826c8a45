package driver

import (
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// snapshotFolder lies in a unit's scratch folder, and has each copy under the whole path of the user's file. By that,
// ts/vet/go-vet.ts leads the places in unitchecker's errors back, also those that a //line directive names.
const snapshotFolder = "checked"

// snapshot has copies parsed in place of the user's files. Unitchecker reads files itself, and what it found in one that
// was saved meanwhile would be cached under the hash of the older content.
func (u *unit) snapshot() error {
	made := ""
	for _, paths := range [][]string{u.GoFiles, u.IgnoredFiles} {
		for i, path := range paths {
			path = u.usersPath(path)
			content, isRead := u.content[path]
			if !isRead || filepath.Dir(path) == u.cgoDir {
				continue
			}
			volume := filepath.VolumeName(path)
			paths[i] = filepath.Join(u.workDir, snapshotFolder, strings.TrimSuffix(volume, ":"), path[len(volume):])
			u.standIn[paths[i]] = path
			if dir := filepath.Dir(paths[i]); dir != made {
				if err := os.MkdirAll(dir, 0o777); err != nil {
					return err
				}
				made = dir
			}
			if err := os.WriteFile(paths[i], content, 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}

// restoreNames gives each parsed stand-in the name of the user's file, so that no scratch path gets into a cache.
func (u *unit) restoreNames(fset *token.FileSet) {
	for _, file := range slices.Collect(fset.Iterate) {
		if path, ok := u.standIn[file.Name()]; ok {
			renamed := token.NewFileSet().AddFile(path, file.Base(), file.Size())
			renamed.SetLines(file.Lines())
			fset.RemoveFile(file)
			fset.AddExistingFiles(renamed)
		}
	}
}

// forgetPlaces empties fset, so that unitchecker exports the types without positions. Go vet checks a package's
// importers again whenever its export changes, and no check needs to know where an imported name is declared.
func forgetPlaces(fset *token.FileSet) {
	for _, file := range slices.Collect(fset.Iterate) {
		fset.RemoveFile(file)
	}
}
