package lib

import "io"

type Upload struct{ body io.Reader }

func NewUpload(body io.Reader) *Upload { return &Upload{body} }

func (u *Upload) Close() error {
	if closer, ok := u.body.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

func Finish(c io.Closer) { c.Close() }

func Move(from, to string) error { return nil }
