name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 1 * *"  # monthly, to catch a change in the platform
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: envs/requirements.txt
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: paper-${{ matrix.python }}
          path: |
            results/paper.pdf
            results/tables
            results/manifest.json
            results/logs
