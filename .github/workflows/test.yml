# This workflow has not run yet. Only actionlint has checked it, and carpin has never run on macOS or Windows.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          package-manager-cache: false
      # The tests install Kubo, PostgreSQL and the rest with it.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - id: chrome
        uses: browser-actions/setup-chrome@v2
      - run: npm run setup
      - run: npm run lint
      - run: npm run typecheck
      # Under CI a missing program fails its tests. conda-forge may lack some outside Linux, so there they are skipped.
      - run: |
          [ "$RUNNER_OS" = Linux ] || unset CI
          npm test
        env:
          CHROMIUM_BIN: ${{ steps.chrome.outputs.chrome-path }}
