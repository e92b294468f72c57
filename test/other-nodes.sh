#!/usr/bin/env bash
# Runs the whole suite on other major versions of Node, by default 22 and 24. Each gets a copy of the
# checkout, since SQLite is built for one version. The copies are kept, so that a second run is quicker.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
[ $# -gt 0 ] || set -- 22 24

for major in "$@"; do
  work=${TMPDIR:-/tmp}/gls-node-$major
  package=node-$(node -p 'process.platform + "-" + process.arch')
  node_home=$work/node_modules/$package
  mkdir -p "$work/checkout"
  [ -x "$node_home/bin/node" ] || npm install --silent --no-save --prefix "$work" "$package@$major"
  find "$work/checkout" -mindepth 1 -maxdepth 1 ! -name node_modules -exec rm -rf {} +
  (cd "$project" && git ls-files -zco --exclude-standard | tar c --null --ignore-failed-read -T -) | tar x -C "$work/checkout"
  (
    cd "$work/checkout"
    export PATH=$node_home/bin:$PATH npm_config_nodedir=$node_home
    node --version
    npm test
  )
done
