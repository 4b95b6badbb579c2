# Builds each binary on its own system, so that it can be run there before it is kept. A tag publishes
# them as a release, with the Python wheel.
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
      NAME: ttv${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v7.0.1
        with:
          persist-credentials: false
      - uses: denoland/setup-deno@v2.0.5
        with:
          deno-version: 2.9.6
      - name: Compile
        run: deno task compile --target "$TARGET" --output "dist/$NAME"
      - name: Refuse the self-unpacking fallback
        run: test "$(head -c 2 "dist/$NAME")" != '#!'
      - name: Smoke-test
        run: bash scripts/smoke_test.sh "dist/$NAME"
      - name: Pack
        run: bash scripts/archive.sh "dist/$NAME" "$TARGET" dist/release
      - uses: actions/upload-artifact@v7.0.1
        with:
          name: ttv-${{ matrix.target }}
          path: dist/release/*
          if-no-files-found: error

  wheel:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v7.0.1
        with:
          persist-credentials: false
      - name: Build
        run: |
          python3 -m venv "$RUNNER_TEMP/env"
          "$RUNNER_TEMP/env/bin/pip" wheel ./python --no-deps --wheel-dir dist/release
      - name: Smoke-test
        run: |
          "$RUNNER_TEMP/env/bin/pip" install dist/release/*.whl
          DENO="$RUNNER_TEMP/env/bin/deno" bash scripts/smoke_test.sh "$RUNNER_TEMP/env/bin/ttv"
      - name: Checksum
        working-directory: dist/release
        run: sha256sum -- *.whl >wheel.sha256
      - uses: actions/upload-artifact@v7.0.1
        with:
          name: ttv-wheel
          path: dist/release/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [build, wheel]
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8.0.1
        with:
          pattern: ttv-*
          merge-multiple: true
      - name: Check the archives, and that the tag is their version
        run: |
          cat ./*.sha256 >SHA256SUMS
          sha256sum --check SHA256SUMS
          test -f "ttv-${GITHUB_REF_NAME#v}-x86_64-unknown-linux-gnu.tar.gz"
      - name: Publish
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*.tar.gz ./*.zip ./*.whl SHA256SUMS
