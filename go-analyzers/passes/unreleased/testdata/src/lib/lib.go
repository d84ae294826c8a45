package lib

import (
	"io"
	"net"
	"os"
)

type Client struct{ conn net.Conn }

func Connect(addr string) (*Client, error) {
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		return nil, err
	}
	return &Client{conn}, nil
}

func (c *Client) Hello() error { _, err := c.conn.Write(nil); return err }
func (c *Client) Close() error { return c.conn.Close() }
func (c *Client) HangUp()      { c.conn.Close() }

var pool = map[string]*Client{}

func Pooled(addr string) (*Client, error) {
	c, err := Connect(addr)
	pool[addr] = c
	return c, err
}

func Scratch() (*os.File, func(), error) {
	f, err := os.CreateTemp("", "")
	if err != nil {
		return nil, nil, err
	}
	return f, func() { f.Close() }, nil
}

func Skim(r io.ReadCloser) error { _, err := r.Read(nil); return err }
func Spend(r io.ReadCloser)      { r.Close() }
