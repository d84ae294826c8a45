package main

import (
	"cobra"
	"os"
)

func main() {
	f, _ := os.Open("")
	if f.Sync() != nil {
		return
	}
	f.Close()
	if err := start(); err != nil {
		os.Exit(1)
	}
	for helper() != nil {
	}
}

func start() error { return setUp() }

func setUp() error {
	f, _ := os.Open("")
	if err := f.Sync(); err != nil {
		return err
	}
	return f.Close()
}

func run(*cobra.Command, []string) error {
	f, _ := os.Open("")
	if err := f.Sync(); err != nil {
		return err
	}
	return f.Close()
}

func helper() error {
	f, _ := os.Open("")
	if err := f.Sync(); err != nil {
		return err // want `f stays open`
	}
	return f.Close()
}
