#!/usr/bin/env bash
# Runs test/install/tour.mjs on the packed package, with a Windows Node and a Windows Go, under Wine.
# Needs Wine 8 or later, micromamba, GNU ld and 2 GB. Given a folder, it keeps Wine and the tools there for the next run.
set -euo pipefail

for tool in wine micromamba ld node npm go; do
  command -v "$tool" >/dev/null || { echo "$0: $tool is not on PATH" >&2; exit 2; }
done
if [ $# -gt 0 ]; then mkdir -p "$1"; work=$(cd "$1" && pwd); else work=$(mktemp -d); fi
kept=$#
cd "$(dirname "$0")/.."

export WINEPREFIX=$work/prefix WINEDEBUG=-all
finish() {
  # This ends the programs of our own prefix only.
  wineserver -k 2>/dev/null || true
  [ "$kept" -gt 0 ] || rm -rf "$work"
}
trap finish EXIT
drive=$WINEPREFIX/drive_c

# The address of conda-forge's newest Windows build that matches. Its solver would also want packages that do not matter here.
address() {
  micromamba search -c conda-forge --platform win-64 --json "$1" |
    node -p 'JSON.parse(fs.readFileSync(0)).result.pkgs[0].url'
}

if [ ! -f "$work/ready" ]; then
  echo "Setting up Wine, Node and Go in $work"
  wineboot -i >"$work/setup.log" 2>&1
  # Node refuses Wine's default, Windows 7.
  winecfg -v win10 >>"$work/setup.log" 2>&1
  micromamba create -q -y -p "$drive/tools" -c conda-forge --platform win-64 "$(address nodejs=22)" "$(address go=1.26)"
  # Go needs ProcessPrng, which Wine 8 lacks.
  if [ ! -f "$drive/windows/system32/bcryptprimitives.dll" ]; then
    printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$work/prng.def"
    ld -m i386pep --shared -e 0 -o "$drive/windows/system32/bcryptprimitives.dll" "$work/prng.def"
  fi
  touch "$work/ready"
fi

echo "Packing"
rm -rf "$drive/package"
tar -xzf "$work/$(npm pack --silent --pack-destination "$work")" -C "$drive"
GOOS=windows GOARCH=amd64 CGO_ENABLED=0 GOWORK=off \
  go build -C go-analyzers -trimpath -o "$drive/package/prebuilt/win32-x64/" ./cmd/govet-defer-vettool

# Under Wine, Node cannot write to a Unix pipe. The tour starts on drive Z: and works on C:.
status=0
env -u GOPATH -u GOCACHE -u GOMODCACHE -u GOFLAGS -u TMPDIR -u GOVET_DEFER_CACHE \
  GOROOT='C:\tools\go' GOTOOLCHAIN=local WINEPATH='C:\tools;C:\tools\bin' \
  wine 'C:\tools\node.exe' --test-reporter=spec test/install/tour.mjs 'C:\package' </dev/null >"$work/tour.log" 2>&1 || status=$?
cat "$work/tour.log"
exit "$status"
