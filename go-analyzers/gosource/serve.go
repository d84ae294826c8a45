// Package gosource puts Go's template engine, formatter and import editing behind one JSON request and reply.
package gosource

// Serve answers one request. A failure is part of the reply.
func Serve(request []byte) []byte { return []byte(`{"error":"unknown request"}`) }
