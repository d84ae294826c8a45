package world

import "slices"

// A Lease must be released once, and not be used after that.
type Lease struct {
	w        *World
	released bool
	adopted  bool
	Body     *Lease // itself, to stand for the body of a response
}

// Lease gives nil with a failure.
func (w *World) Lease(site int) (*Lease, error) {
	if err := w.Step(site); err != nil {
		return nil, err
	}
	return w.newLease(), nil
}

// Partial gives a lease also with a failure, at times.
func (w *World) Partial(site int) (*Lease, error) {
	err := w.Step(site)
	if err != nil && w.Flip(site+50) {
		return nil, err
	}
	return w.newLease(), err
}

// Borrow gives the function that releases.
func (w *World) Borrow(site int) (func(), error) {
	l, err := w.Lease(site)
	if err != nil {
		return nil, err
	}
	return func() { l.Close() }, nil
}

func (w *World) newLease() *Lease {
	l := &Lease{w: w}
	l.Body = l
	w.Keep(func() {
		if !l.released && !l.adopted {
			w.Leaks++
		}
	})
	return l
}

func (l *Lease) Use(site int) error {
	if l.released {
		l.w.Harm = append(l.w.Harm, "a value is used after its release")
	}
	return l.w.Step(site)
}

func (l *Lease) Close() {
	if l.released {
		l.w.Harm = append(l.w.Harm, "a value is released twice")
	}
	l.released = true
	l.w.Note(Release, "release")
}

// Adopt takes the lease over, and releases it after the function has returned.
func (w *World) Adopt(l *Lease) { l.adopted = true; w.Keep(l.Close) }

// Shut releases the lease, and does not say so by its name.
func Shut(l *Lease) { l.Close() }

// A Mutex is a lock that can be inspected.
type Mutex struct {
	w      *World
	locked bool
}

func (w *World) Mutex() *Mutex {
	m := &Mutex{w: w}
	w.Keep(func() {
		if m.locked {
			w.Leaks++
		}
	})
	return m
}

func (m *Mutex) Lock() {
	if m.locked {
		m.w.Harm = append(m.w.Harm, "the function hangs")
	}
	m.locked = true
}

func (m *Mutex) Unlock() {
	if !m.locked {
		m.w.Harm = append(m.w.Harm, "an unlocked mutex is unlocked")
	}
	m.locked = false
	m.w.Note(Release, "unlock")
}

// Later releases the lock after the function has returned, as a worker would.
func (m *Mutex) Later() { m.w.Keep(m.Unlock) }

// A Whole can be closed only once it is built.
type Whole struct {
	w    *World
	part *Lease
}

func (w *World) Whole() *Whole { return &Whole{w: w} }

func (h *Whole) Build(site int) (err error) {
	h.part, err = h.w.Lease(site)
	return err
}

func (h *Whole) Close() {
	if h.w.Note(Release, "release the whole"); h.part != nil {
		h.part.Close()
	}
}

// An Upload sends what it has when it is closed.
type Upload struct {
	w    *World
	site int
}

func (w *World) Upload(site int) *Upload { return &Upload{w, site} }

func (u *Upload) Close() error {
	if slices.ContainsFunc(u.w.Raised, func(f *Failure) bool { return !f.Optional }) {
		u.w.Harm = append(u.w.Harm, "half of the work is published")
	}
	return u.w.Step(u.site)
}

// Debug is the log of a recovered panic.
func (w *World) Debug(p any) { w.Recovered = p }

// A Batch is a transaction whose Commit cannot fail.
type Batch struct{ w *World }

func (w *World) Batch() Batch { return Batch{w} }

func (b Batch) Rollback() { b.w.Note(Release, "roll back") }

func (b Batch) Commit() {
	b.w.Log("commit")
	if b.w.Panicked {
		b.w.Harm = append(b.w.Harm, "half of the work is committed")
	}
}
