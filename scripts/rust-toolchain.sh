# Source this file. It puts the pinned Rust, wasm-pack and wasm-bindgen on PATH, and installs what
# is missing: with rustup where that works, and otherwise from conda-forge with micromamba.

rust_version=1.96.0
wasm_pack_version=0.14.0
bindgen_version=$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' "$(dirname "${BASH_SOURCE[0]}")/../crates/fitcore/Cargo.toml")
tools=${ERMINE_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/ermine}/rust-$rust_version
export PATH=$tools/bin:$PATH

if [ ! -x "$tools/bin/rustc" ]; then
  if command -v rustup >/dev/null && rustup toolchain install "$rust_version" --no-self-update \
    --profile minimal --component clippy,rustfmt --target wasm32-unknown-unknown 2>/dev/null; then
    export RUSTUP_TOOLCHAIN=$rust_version
  elif command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$tools" --channel conda-forge "rust=$rust_version" \
      "rust-std-wasm32-unknown-unknown=$rust_version" "wasm-pack=$wasm_pack_version"
  else
    echo "Building the core needs rustup or micromamba. Using ermine needs neither." >&2
    return 1
  fi
fi

install_with_cargo() {
  # These tools run for a second, and optimising them takes minutes.
  local install=(env CARGO_PROFILE_DEV_DEBUG=0 cargo install --quiet --debug --root "$tools" "$@")
  # A mirror may lack a version that the tool's own lock file names.
  "${install[@]}" --locked 2>/dev/null || "${install[@]}"
}
[ -x "$tools/bin/wasm-pack" ] || install_with_cargo wasm-pack --version "$wasm_pack_version"
[ "$("$tools/bin/wasm-bindgen" --version 2>/dev/null)" = "wasm-bindgen $bindgen_version" ] ||
  install_with_cargo wasm-bindgen-cli --version "$bindgen_version" --bin wasm-bindgen --no-default-features
