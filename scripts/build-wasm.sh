#!/usr/bin/env bash
# Builds crates/fitcore into packages/core-ts/wasm. With --check, fails if what is there differs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/rust-toolchain.sh

built=$(mktemp -d)
trap 'rm -rf "$built"' EXIT

# The same bytes on every machine: no folder of this one may reach the binary.
cargo fetch --locked --quiet
flags=(-Ctarget-feature=+simd128 "--remap-path-prefix=$PWD=.")
for sources in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do flags+=("--remap-path-prefix=$sources=crates"); done
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
  wasm-pack --log-level warn build crates/fitcore --release --target web --mode no-install --no-opt --no-pack \
  --out-dir "$built" -- --locked --quiet

for file in fitcore.js fitcore.d.ts fitcore_bg.wasm; do
  if [ "${1:-}" != --check ]; then
    cp "$built/$file" packages/core-ts/wasm/
  elif ! cmp -s "$built/$file" "packages/core-ts/wasm/$file"; then
    echo "packages/core-ts/wasm/$file does not match its source. Run: npm run build:wasm" >&2
    exit 1
  fi
done
