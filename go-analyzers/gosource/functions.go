package gosource

import (
	"errors"
	"strings"
	"text/template"
)

// stringsFunctions gives the functions of package strings whose results text/template can take: one value each.
func stringsFunctions() template.FuncMap {
	return template.FuncMap{
		"Clone":         strings.Clone,
		"Compare":       strings.Compare,
		"Contains":      strings.Contains,
		"ContainsAny":   strings.ContainsAny,
		"ContainsFunc":  strings.ContainsFunc,
		"ContainsRune":  strings.ContainsRune,
		"Count":         strings.Count,
		"EqualFold":     strings.EqualFold,
		"Fields":        strings.Fields,
		"FieldsFunc":    strings.FieldsFunc,
		"FieldsFuncSeq": strings.FieldsFuncSeq,
		"FieldsSeq":     strings.FieldsSeq,
		"HasPrefix":     strings.HasPrefix,
		"HasSuffix":     strings.HasSuffix,
		"Index":         strings.Index,
		"IndexAny":      strings.IndexAny,
		"IndexByte":     strings.IndexByte,
		"IndexFunc":     strings.IndexFunc,
		"IndexRune":     strings.IndexRune,
		"Join":          strings.Join,
		"LastIndex":     strings.LastIndex,
		"LastIndexAny":  strings.LastIndexAny,
		"LastIndexByte": strings.LastIndexByte,
		"LastIndexFunc": strings.LastIndexFunc,
		"Lines":         strings.Lines,
		"Map":           strings.Map,
		"NewReader":     strings.NewReader,
		"NewReplacer":   strings.NewReplacer,
		"Repeat":        repeat,
		"Replace":       strings.Replace,
		"ReplaceAll":    strings.ReplaceAll,
		"Split":         strings.Split,
		"SplitAfter":    strings.SplitAfter,
		"SplitAfterN":   strings.SplitAfterN,
		"SplitAfterSeq": strings.SplitAfterSeq,
		"SplitN":        strings.SplitN,
		"SplitSeq":      strings.SplitSeq,
		//lint:ignore SA1019 templates apply it to identifiers, which it handles well
		"Title":          strings.Title,
		"ToLower":        strings.ToLower,
		"ToLowerSpecial": strings.ToLowerSpecial,
		"ToTitle":        strings.ToTitle,
		"ToTitleSpecial": strings.ToTitleSpecial,
		"ToUpper":        strings.ToUpper,
		"ToUpperSpecial": strings.ToUpperSpecial,
		"ToValidUTF8":    strings.ToValidUTF8,
		"Trim":           strings.Trim,
		"TrimFunc":       strings.TrimFunc,
		"TrimLeft":       strings.TrimLeft,
		"TrimLeftFunc":   strings.TrimLeftFunc,
		"TrimPrefix":     strings.TrimPrefix,
		"TrimRight":      strings.TrimRight,
		"TrimRightFunc":  strings.TrimRightFunc,
		"TrimSpace":      strings.TrimSpace,
		"TrimSuffix":     strings.TrimSuffix,
	}
}

// repeat is [strings.Repeat] with a bound, because running out of memory cannot be recovered from.
func repeat(s string, count int) (string, error) {
	if len(s) > 0 && count > maxOutput/len(s) {
		return "", errors.New("the result is longer than 1 MiB")
	}
	return strings.Repeat(s, count), nil
}
