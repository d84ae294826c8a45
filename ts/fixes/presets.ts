import type { PresetName } from "../config/template-source.ts";

const NAME = "{{if .RecvName}}{{.RecvName}}.{{end}}{{.FnName}}";

const HEADER = `{{/*
govet-defer --fix puts the output of "main" first in each function that has a named error result and no defer for it.
The data: .PkgName .PkgPath .FnName .ErrName .RecvName .RecvType .RecvPointer, and .Params with .Name .Type .Pointer.
The functions of Go's strings package are there under their own names. Render nothing to leave a function alone.
*/}}
`;

// The deferror preset leaves out parameters of a function type: go vet, and so go test, refuses to format one.
const BODIES: Record<PresetName, string> = {
  closure: `{{define "main"}}
defer func() {
	if {{.ErrName}} != nil {
		{{.ErrName}} = fmt.Errorf("${NAME}: %w", {{.ErrName}})
	}
}()
{{end}}
`,
  deferror: `{{define "main"}}
defer func({{template "parameters" .}}) {
	if {{.ErrName}} != nil {
		{{.ErrName}} = fmt.Errorf("${NAME}({{template "verbs" .}}): %w", {{template "names" .}}{{.ErrName}})
	}
}({{template "names" .}})
{{end}}

{{define "parameters"}}{{range .Params}}{{if not (HasPrefix .Type "func(")}}{{.Name}} {{.Type}}, {{end}}{{end}}{{end}}

{{define "verbs"}}{{range .Params}}{{if not (HasPrefix .Type "func(")}}%v, {{end}}{{end}}{{end}}

{{define "names"}}{{range .Params}}{{if not (HasPrefix .Type "func(")}}{{.Name}}, {{end}}{{end}}{{end}}
`,
  wrap: `{{define "main"}}
defer errdefer.Wrap(&{{.ErrName}}, "${NAME}")
{{end}}
`,
  errorfmt: `{{define "main"}}
defer errorfmt.Handlef("${NAME}: %w", &{{.ErrName}})
{{end}}
`,
};

/** The names by which presets call a package for which the module's helper package can stand in. */
export const HELPER_NAMES = ["errdefer", "errorfmt"];

export function presetText(preset: PresetName): string {
  return HEADER + BODIES[preset];
}
