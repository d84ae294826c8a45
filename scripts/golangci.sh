#!/usr/bin/env bash
# Builds golangci-lint with the plugin, and runs test/tools/golangci.mjs on it. The first build takes some minutes.
# Given a folder, it keeps the program there.
set -euo pipefail

if [ $# -gt 0 ]; then
  mkdir -p "$1"
  work=$(cd "$1" && pwd)
else
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
fi
cd "$(dirname "$0")/.."

# The version is the manual's.
version=$(sed -n 's/^version: \(v[0-9.]*\)$/\1/p' docs/go-tools.md)

# This is the program that `golangci-lint custom` builds, without its clone from GitHub.
cat >"$work/go.mod" <<MOD
module custom

go 1.26.0

require github.com/golangci/golangci-lint/v2 $version

replace govet-defer/go-analyzers => "$PWD/go-analyzers"
MOD
cat >"$work/main.go" <<'GO'
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"

	_ "govet-defer/go-analyzers/golangci"
)

func main() {
	if err := commands.Execute(commands.BuildInfo{GoVersion: runtime.Version()}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(3)
	}
}
GO
echo "Building golangci-lint $version in $work"
(cd "$work" && export GOWORK=off && go build -mod=mod -o custom-gcl .)

GOLANGCI=$work/custom-gcl npm test --silent -- test/tools/golangci.mjs
