#!/bin/sh
# Stands in for Cargo while maturin builds the wheel for the tests. Maturin would build its crate
# alone, with other features than the tests gave the dependencies, and so compile them all again.
# Naming an example brings in the features of the dev-dependencies.
[ "$1" = rustc ] || exec "$GOMORY_CARGO" "$@"
exec "$GOMORY_CARGO" build --locked --workspace --exclude gomory-benches --lib --example gomory_cuts \
  --features "$GOMORY_FEATURES,gomory-python/extension" --message-format json-render-diagnostics
