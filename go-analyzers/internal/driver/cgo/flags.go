package cgo

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// ErrUnsupported says that only the go command can build a package.
var ErrUnsupported = errors.New("left to the go command")

// Flags are a package's own flags for the preprocessor and for the compiler.
type Flags struct{ CPP, C []string }

// FlagsOf returns the C flags that a package's #cgo lines ask for, directly and through pkg-config.
//
// Some flags make a C compiler run other programs, and checking code must never do that. Any flag that is not known
// to be harmless gives [ErrUnsupported], so that the go command judges it.
func (t *Tools) FlagsOf(dir string, cppFlags, pkgConfig, cFlags []string) (Flags, error) {
	if len(pkgConfig) > 0 {
		libraries := slices.DeleteFunc(slices.Clone(pkgConfig), func(word string) bool { return word == "--static" })
		isOdd := func(name string) bool { return !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(name) }
		if slices.ContainsFunc(libraries, isOdd) {
			return Flags{}, fmt.Errorf("%w: pkg-config %s", ErrUnsupported, pkgConfig)
		}
		output, _, err := t.run(dir, slices.Concat([]string{t.PkgConfig, "--cflags"}, pkgConfig))
		if err != nil {
			return Flags{}, err
		}
		if strings.ContainsAny(output, `\'"`) {
			return Flags{}, fmt.Errorf("%w: pkg-config printed %s", ErrUnsupported, output)
		}
		cppFlags = slices.Concat(cppFlags, strings.Fields(output))
	}
	return Flags{cppFlags, cFlags}, cmp.Or(checkHarmless(cppFlags), checkHarmless(cFlags))
}

func checkHarmless(flags []string) error {
	harmless := regexp.MustCompile(`^-(` + strings.Join([]string{
		`[DU]\w+(=[^@-]*)?`,
		`([IF]|-sysroot=|-?std=|stdlib=|O|m(arch|cpu|tune|fpu|float-abi|macosx-version-min)=)[^@-].*`,
		`O|w|g\d?|ansi|pipe|pthread|pedantic(-errors)?|W[\w=+-]*|m(32|64|(no-)?(s?sse|avx|aes|bmi|stack-arg-probe)[\w.]*)`,
		`f(no-)?(pic|PIC|pie|PIE|common|builtin(-\w+)?|blocks|modules|objc-arc|openmp|exceptions|strict-aliasing)`,
		`f(no-)?(omit-frame-pointer|stack-protector[a-z-]*|stack-check|visibility=\w+)`,
	}, "|") + `)$`)
	takesOperand := regexp.MustCompile(`^-([DUIFx]|isystem|include|isysroot|arch|framework)$`)
	for i := 0; i < len(flags); i++ {
		if takesOperand.MatchString(flags[i]) && i+1 < len(flags) && strings.IndexAny(flags[i+1], "@-") != 0 {
			i++
		} else if !harmless.MatchString(flags[i]) {
			return fmt.Errorf("%w: the C flag %s", ErrUnsupported, flags[i])
		}
	}
	return nil
}
