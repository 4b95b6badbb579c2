# Builds each binary on its own system, so that it can be run there before it is kept.
name: binaries

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 15
    env:
      TARGET: ${{ matrix.target }}
      NAME: ttv-${{ matrix.target }}${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4.2.2
      - uses: denoland/setup-deno@v2.0.3
        with:
          deno-version: 2.9.6
      - name: Compile
        run: deno task compile --target "$TARGET" --output "dist/$NAME"
      - name: Refuse the self-unpacking fallback
        run: test "$(head -c 2 "dist/$NAME")" != '#!'
      - name: Smoke-test
        run: bash scripts/smoke_test.sh "dist/$NAME"
      - name: Write the checksum
        working-directory: dist
        run: |
          if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
          "${sum[@]}" "$NAME" >"$NAME.sha256"
      - uses: actions/upload-artifact@v4.6.2
        with:
          name: ttv-${{ matrix.target }}
          path: dist/ttv-*
          if-no-files-found: error
