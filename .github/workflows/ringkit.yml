# Checks rings on every change, and soaks them each night. To use it, copy it and change RINGS.
name: ringkit

on:
  push:
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read

env:
  # Paths of adapters, or names of reference rings.
  RINGS: slices worklet examples/ringbuf.adapter.js

jobs:
  check:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions:
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: |
          # shellcheck disable=SC2086 # RINGS is a list
          npx ringkit check $RINGS --strict --github --junit reports/junit.xml --html reports/report.html --sarif reports/ringkit.sarif
      # Remove this step if the repository has no code scanning.
      - uses: github/codeql-action/upload-sarif@v4
        if: always() && hashFiles('reports/ringkit.sarif') != ''
        with: { sarif_file: reports/ringkit.sarif, category: ringkit }
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: ringkit-report, path: reports }

  soak:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}
      SHARDS: ${{ strategy.job-total }}
      # The same in every shard, and new each night.
      SEED: ${{ github.run_number }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - run: |
          # shellcheck disable=SC2086 # RINGS is a list
          npx ringkit check $RINGS --thorough --seconds 900 --seed "$SEED" --shard "$SHARD/$SHARDS" --json > "shard-$SHARD.json"
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: "shard-${{ matrix.shard }}", path: "shard-*.json" }

  merge:
    needs: soak
    if: always() && needs.soak.result != 'skipped'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: "shard-*", merge-multiple: true }
      - run: npx ringkit merge shard-*.json --strict --github --junit reports/junit.xml --html reports/report.html
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: ringkit-soak-report, path: reports }
