# Builds wheels for Linux and macOS. This file has never been run.
name: wheels
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  wheel:
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: rustup update stable
      - run: scripts/build-wheel
      - uses: actions/upload-artifact@v4
        with: {name: "wheel-${{ matrix.os }}", path: dist/*.whl}
