// Package store keeps values under keys that are hashes of all that they were made from.
//
// An entry lands by a rename and ends in a checksum. So runs can share a store without a lock, and an entry that is
// damaged or half written counts as missing.
package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// A Store is the path of a folder.
type Store string

// Key returns a hash of values, which are strings and numbers, and slices, maps and structs of these.
func Key(values ...any) string {
	text, _ := json.Marshal(values) // these cannot fail
	return Sum(text)
}

// Sum returns the SHA-256 of content, in hex.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// SumFile is [Sum] for the content of a file.
func SumFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	buffer := buffers.Get().(*[64 << 10]byte)
	defer buffers.Put(buffer)
	hash := sha256.New()
	_, err = io.CopyBuffer(hash, struct{ io.Reader }{file}, buffer[:])
	return hex.EncodeToString(hash.Sum(nil)), err
}

var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

func (s Store) path(key string) string { return filepath.Join(string(s), key) }

// Get decodes an entry into what value points to, and marks it as used.
func (s Store) Get(key string, value any) bool {
	content, err := os.ReadFile(s.path(key))
	if err != nil || len(content) < crc32.Size {
		return false
	}
	data := content[:len(content)-crc32.Size]
	now := time.Now()
	_ = os.Chtimes(s.path(key), now, now) // at worst it is dropped early and made again
	return bytes.Equal(content[len(data):], checksum(key, data)) && gob.NewDecoder(bytes.NewReader(data)).Decode(value) == nil
}

// Put adds or replaces an entry.
func (s Store) Put(key string, value any) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		return err
	}
	staged := fmt.Sprintf("%s.%d.%d", s.path(key), os.Getpid(), time.Now().UnixNano())
	err := os.WriteFile(staged, append(data.Bytes(), checksum(key, data.Bytes())...), 0o666)
	if err == nil {
		err = os.Rename(staged, s.path(key))
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(staged)
	// Windows refuses to replace a file that another run has written and is reading.
	if s.Get(key, nil) {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrUnwritable, err)
}

// ErrUnwritable is in the errors of [Store.Put].
var ErrUnwritable = errors.New("cannot write to the cache")

func checksum(key string, data []byte) []byte {
	return binary.LittleEndian.AppendUint32(nil, crc32.Update(crc32.ChecksumIEEE([]byte(key)), crc32.IEEETable, data))
}
