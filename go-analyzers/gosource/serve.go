// Package gosource puts Go's template engine, formatter and import editing behind one JSON request and reply,
// so that the Node addon and the vettool's gosource subcommand cannot differ.
//
// The vettool starts once for each package of a run, so this package does no work when it is initialised.
package gosource

import (
	"encoding/json"
	"fmt"
)

// A request names an operation and gives it a batch of inputs, since without the addon each request costs a process.
type request struct {
	Op       string          `json:"op"`
	Template templateFile    `json:"template"` // for render
	Inputs   json.RawMessage `json:"inputs"`
}

// A reply holds one output for each input, or else an error.
type reply struct {
	Outputs any    `json:"outputs,omitempty"`
	Error   string `json:"error,omitempty"`
}

// Serve answers one request. A failure is part of the reply.
func Serve(request []byte) []byte {
	outputs, err := answer(request)
	r := reply{Outputs: outputs}
	if err != nil {
		r = reply{Error: err.Error()}
	}
	encoded, _ := json.Marshal(r) // strings, numbers and booleans cannot fail
	return encoded
}

func answer(encoded []byte) (outputs any, err error) {
	defer func() {
		// Inside the addon, a panic would end the user's Node process.
		if r := recover(); r != nil {
			err = fmt.Errorf("internal error: %v", r)
		}
	}()
	var req request
	if err := json.Unmarshal(encoded, &req); err != nil {
		return nil, fmt.Errorf("malformed request: %w", err)
	}
	switch req.Op {
	case "render":
		t, err := parseTemplate(req.Template)
		if err != nil {
			return nil, err
		}
		return each(req.Inputs, t.render)
	case "format":
		return each(req.Inputs, reformat)
	case "addImports":
		return each(req.Inputs, addImports)
	case "declarations":
		return each(req.Inputs, declarations)
	case "comparisons":
		return each(req.Inputs, comparisons)
	case "closeHelpers":
		return each(req.Inputs, closeHelpers)
	}
	return nil, fmt.Errorf("unknown operation %q", req.Op)
}

func each[In, Out any](encoded json.RawMessage, op func(In) (Out, error)) ([]Out, error) {
	var inputs []In
	if err := json.Unmarshal(encoded, &inputs); err != nil {
		return nil, fmt.Errorf("malformed inputs: %w", err)
	}
	outputs := make([]Out, len(inputs))
	for i, input := range inputs {
		var err error
		if outputs[i], err = op(input); err != nil {
			return nil, err
		}
	}
	return outputs, nil
}
