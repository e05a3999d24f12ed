name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  # The `rust-version` of Cargo.toml. A newer Clippy would find new faults in old code.
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/test
      - run: cargo package --locked

  binary:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/release
      - name: Run what needs no GPU
        run: |
          dist/bin/marcha check examples/lamp.sdf
          dist/bin/marcha mesh examples/csg.sdf -o csg.stl
      # An artifact's own zip would lose the right to execute.
      - run: tar -czf marcha.tar.gz -C dist/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: marcha-${{ runner.os }}-${{ runner.arch }}
          path: marcha.tar.gz
          if-no-files-found: error
