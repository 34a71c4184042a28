name: Test and build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    runs-on: ubuntu-latest
    # A program needs the glibc that it was built on, or a later one. This is Debian 12's.
    container: python:${{ matrix.python }}-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory "*"
      - run: bash .ci/run
      - if: matrix.python == '3.13'
        uses: actions/upload-artifact@v7
        with:
          name: drspp-Linux
          path: dist/drspp-*

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - shell: bash
        run: |
          python run.py test
          python run.py build
          python run.py test -m shipping
      - if: matrix.python == '3.13'
        uses: actions/upload-artifact@v7
        with:
          name: drspp-${{ runner.os }}
          path: dist/drspp-*
