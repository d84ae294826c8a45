#!/usr/bin/env bash
# Builds the extension, and runs test/tools/vscode.mjs: it installs it in code-server, and uses it in Chromium.
# Needs code-server and chromium on PATH. Given a .png file, it saves the manual's screenshot there.
set -euo pipefail

for tool in code-server chromium go; do
  command -v "$tool" >/dev/null || { echo "$0: $tool is not on PATH" >&2; exit 2; }
done
if [ $# -gt 0 ]; then
  SCREENSHOT=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
  export SCREENSHOT
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$(dirname "$0")/.."

VSIX=$(npm run --silent vsix -- "$work")
export VSIX
npm test --silent -- test/tools/vscode.mjs
