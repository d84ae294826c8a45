package cgo

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// headersOf asks the C compiler what files include, and returns the Headers and Folders of an [Output].
func (t *Tools) headersOf(dir, objdir string, flags, files []string) (headers, folders []string, err error) {
	// Like cgo, it looks in the package's own folder after all that the flags name.
	command := slices.Concat(t.CC, []string{"-M", "-w", "-v"}, flags, []string{"-I", dir}, files)
	rules, log, err := t.run(dir, command, "LC_ALL=C")
	if err != nil {
		return nil, nil, err
	}
	outsideObjdir := func(paths []string) []string {
		set := map[string]bool{}
		for _, path := range paths {
			if !filepath.IsAbs(path) {
				path = filepath.Join(dir, path)
			}
			if path != objdir && filepath.Dir(path) != objdir {
				set[path] = true
			}
		}
		return slices.Sorted(maps.Keys(set))
	}
	headers = outsideObjdir(prerequisites(rules))
	return headers, foldersToWatch(outsideObjdir(append(searchPath(log), dir)), headers), nil
}

// prerequisites returns the files that make rules depend on.
func prerequisites(rules string) []string {
	unescape := strings.NewReplacer(`\ `, " ", `\#`, "#", "$$", "$")
	var paths []string
	for _, word := range regexp.MustCompile(`(?:\\ |\S)+`).FindAllString(rules, -1) {
		if word != `\` && !strings.HasSuffix(word, ":") {
			paths = append(paths, unescape.Replace(word))
		}
	}
	return paths
}

// searchPath returns the folders in which gcc or clang, by what it logs under -v, would look for a header.
func searchPath(log string) []string {
	var folders []string
	inList := false
	for line := range strings.Lines(log) {
		line = strings.TrimRight(line, "\r\n")
		if missing, ok := strings.CutPrefix(line, "ignoring nonexistent directory "); ok {
			folders = append(folders, strings.Trim(missing, `"`))
		} else if folder, ok := strings.CutPrefix(line, " "); ok && inList {
			folders = append(folders, strings.TrimSuffix(folder, " (framework directory)"))
		} else {
			inList = strings.HasSuffix(line, " search starts here:")
		}
	}
	return folders
}

// foldersToWatch returns the folders in which a new file could hide one of headers. A name such as "sys/a.h" is looked
// for below each searched folder, and below that of the header which includes it.
func foldersToWatch(searched, headers []string) []string {
	bases := slices.Clone(searched)
	for _, header := range headers {
		bases = append(bases, filepath.Dir(header))
	}
	slices.Sort(bases)
	bases = slices.Compact(bases)

	below := map[string]bool{} // the folders that the names of the headers may have had in them
	for _, base := range bases {
		for _, folder := range bases {
			if path, err := filepath.Rel(base, folder); err == nil && filepath.IsLocal(path) {
				for ; path != "."; path = filepath.Dir(path) {
					below[path] = true
				}
			}
		}
	}
	folders := slices.Clone(bases)
	for _, base := range bases {
		for path := range below {
			// One that is made later shows in the folder above it.
			if info, err := os.Stat(filepath.Join(base, path)); err == nil && info.IsDir() {
				folders = append(folders, filepath.Join(base, path))
			}
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}
