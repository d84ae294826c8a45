package withc

import "io"

type reply struct{ code status }

var last = reply{ask()}

func Plain(p *error) { *p = io.EOF }

func Indirect(p *error) { check(p) }

func Later(p *error) { Plain(p) }

func check(p *error) {
	if last.code != 0 {
		*p = io.EOF
	}
}
