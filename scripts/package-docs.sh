#!/usr/bin/env bash
# Writes the shell completions and man pages that the packages hold, into build/.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf build
mkdir -p build/completions build/man
go build -tags manpages -o build/ledscope ./cmd/ledscope
for shell in bash zsh fish; do
  build/ledscope completion "$shell" >"build/completions/ledscope.$shell"
done
build/ledscope completion powershell >build/completions/ledscope.ps1
build/ledscope manpages build/man
gzip -9n build/man/*.1
