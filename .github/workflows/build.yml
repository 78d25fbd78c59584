name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: wasm32-unknown-unknown
      - uses: Swatinem/rust-cache@v2
      - run: cargo test --workspace --locked --no-fail-fast
      - if: runner.os == 'Linux'
        run: cargo xtask cross-check wasm

  archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The archive needs a C library as new as the one that it was built with.
          - os: ubuntu-22.04
            pluginval: xvfb-run --auto-servernum pluginval/pluginval
          # These two machines have no graphics card to open the editor on.
          - os: windows-latest
            pluginval: pluginval/pluginval.exe --skip-gui-tests
          - os: macos-latest
            targets: x86_64-apple-darwin, aarch64-apple-darwin
            pluginval: pluginval/pluginval.app/Contents/MacOS/pluginval --skip-gui-tests
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.targets }}
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes libasound2 libfreetype6 libgl1 libgl1-mesa-dri libx11-xcb1 \
            libxcursor1 libxkbcommon-x11-0 xvfb
      # In the system's own shell, since Git's bash on Windows has a tar that cannot write a zip.
      - run: cargo xtask dist
        shell: pwsh
      - uses: actions/upload-artifact@v4
        with:
          name: auricle-${{ matrix.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
      - name: clap-validator
        run: |
          cargo install --locked --git https://github.com/free-audio/clap-validator --tag 0.4.1 clap-validator
          clap-validator validate target/bundled/Auricle.clap
      - name: pluginval
        run: |
          curl --fail --location --output pluginval.zip \
            "https://github.com/Tracktion/pluginval/releases/download/v1.0.4/pluginval_$RUNNER_OS.zip"
          unzip -q pluginval.zip -d pluginval
          ${{ matrix.pluginval }} --strictness-level 5 --timeout-ms 300000 \
            --validate "$PWD/target/bundled/Auricle.vst3"

  release:
    if: github.ref_type == 'tag'
    needs: [test, archive]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: archives
          merge-multiple: true
      - name: Check that the tag is the archives' version
        run: ls archives/auricle-"${GITHUB_REF_NAME#v}"-*
      - run: sha256sum -- * > ../SHA256SUMS
        working-directory: archives
      - run: gh release create "$GITHUB_REF_NAME" archives/* SHA256SUMS --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
