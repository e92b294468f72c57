#!/usr/bin/env bash
# Installs gls as the README says, outside the checkout, and uses it.
# Usage: test/install.sh tarball|tarball-project|git|git-project …   Each compiles SQLite if it must.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for way in "$@"; do
  here=$work/$way
  mkdir -p "$here/tree/deep" "$here/app"
  echo hello > "$here/tree/deep/needle.txt"
  case $way in
    tarball*) source=$here/$(cd "$project" && npm pack --silent --pack-destination "$here") ;;
    git*) source=git+file://$project ;;
  esac
  cd "$here/app"
  case $way in
    *-project) echo '{}' > package.json; npm install --silent "$source"; commands=$here/app/node_modules/.bin ;;
    git) npm install --silent -g --prefix "$here/global" --install-links "$source"; commands=$here/global/bin ;;
    *) npm install --silent -g --prefix "$here/global" "$source"; commands=$here/global/bin ;;
  esac
  alone=(env -i "PATH=$commands:$PATH" "HOME=$here/home")
  "${alone[@]}" gls index ../tree
  [[ $("${alone[@]}" gls-catalog find '^needle') == */tree/deep/needle.txt ]]
  [[ $("${alone[@]}" gls sql 'select count(*) from files') == 3 ]]
  if [[ $way == *-project ]]; then
    search="for await (const entry of openCatalog().find('needle')) console.log(entry.size)"
    [[ $("${alone[@]}" node --input-type=module -e "import { openCatalog } from 'gls-catalog'; $search") == 6 ]]
    [[ $("${alone[@]}" node -e "const { openCatalog } = require('gls-catalog'); (async () => { $search })()") == 6 ]]
  fi
  echo "Installed and used: $way"
done
