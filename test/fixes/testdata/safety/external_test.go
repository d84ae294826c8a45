package safety_test

import (
	"io"

	"example.com/safety"
)

var _ = safety.ComparedByAnExternalTest() == io.EOF
