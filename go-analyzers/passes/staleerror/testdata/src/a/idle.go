package a

import "io"

type store struct {
	name string
	data io.Closer
}

func open() (io.Closer, error) { return nil, nil }

func failsBeforeAnythingIsOpen(name string) (*store, error) {
	s := &store{name: name}
	var index io.Closer
	var err error
	defer func() {
		if err != nil {
			if s.data != nil {
				s.data.Close()
			}
			if index != nil {
				index.Close()
			}
		}
	}()
	if s.name == "" {
		return nil, errEmpty
	}
	if s.data, err = open(); err != nil {
		return nil, err
	}
	if index, err = open(); err != nil {
		return nil, err
	}
	return s, nil
}

func failsOnceTheFieldIsOpen(name string) (*store, error) {
	s := &store{name: name}
	var err error
	defer func() { // want `deferred code reads err`
		if err != nil && s.data != nil {
			s.data.Close()
		}
	}()
	if s.data, err = open(); err != nil {
		return nil, err
	}
	if s.name == "" {
		return nil, errEmpty
	}
	return s, nil
}

func fieldIsOpenFromTheStart(data io.Closer) error {
	s := store{data: data}
	var err error
	defer func() { // want `deferred code reads err`
		if err != nil && s.data != nil {
			s.data.Close()
		}
	}()
	if s.name == "" {
		return errEmpty
	}
	err = try()
	return err
}

func alsoActsOnSuccess(empty bool, commit func()) error {
	var file io.Closer
	var err error
	defer func() { // want `deferred code reads err`
		if err == nil {
			commit()
		} else if file != nil {
			file.Close()
		}
	}()
	if empty {
		return errEmpty
	}
	file, err = open()
	return err
}
