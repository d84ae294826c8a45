package listed

type Span interface {
	End(*error)
	Note(*error)
}

type Timed interface{ Span }

func Count(name string, n *int) {}

func interfaceMethod(span Span, timed Timed) error {
	var err error
	defer span.End(&err)  // want `End changes err`
	defer timed.End(&err) // want `End changes err`
	defer span.Note(&err)
	return err
}

func anyPointer() int {
	n := 0
	defer Count("n", &n) // want `Count changes n`
	return n
}

func result(span Span) (n int, err error) {
	defer span.End(&err)
	defer Count("n", &n)
	return
}
