// Small Go files with no imports, so that checking them takes no time even on a cold cache.

/** One deadassign finding, on line 4. */
export const deadAssignment = (pkg = "m", name = "Dead") => `package ${pkg}

func ${name}(next func() error) error {
	err := next()
	err = next()
	return err
}
`;

/** One namedresult finding, on line 5, with a safe fix. */
export const unnamedResult = (pkg = "m") => `package ${pkg}

func Save(write func() error) error {
	err := write()
	defer wrap(&err)
	return err
}

type wrapped struct{ error }

func (w wrapped) Unwrap() error { return w.error }

func wrap(errp *error) {
	if *errp != nil {
		*errp = wrapped{*errp}
	}
}
`;

export const correct = (pkg = "m", name = "Correct") => `package ${pkg}

func ${name}() int { return 1 }
`;
