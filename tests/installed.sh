#!/usr/bin/env bash
# Installs ccdproof from a wheel, and from the repository's git URL, and uses each outside the checkout.
# Then does so with the lowest declared version of each dependency.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

try() {
  "${PYTHON:-python3}" -m venv "$1/env"
  (
    cd "$1"
    env/bin/pip install --quiet "${@:2}" pytest
    env/bin/ccdproof prove --bound 4 | tail -n 1
    env/bin/ccdproof init
    env/bin/ccdproof check model.ccd | tail -n 1
    echo 'import "model.ccd" import "ccdproof:indices" measure m = SAIFI([plant.damage], [1])' > more.ccd
    env/bin/ccdproof eval more.ccd | tail -n 1
    env/bin/ccdproof report model.ccd -o report.html
    grep -q '<svg' report.html
    PATH=/nowhere env/bin/ccdproof check model.ccd --certify coq > /dev/null
    test -s coq/Definitions.v
    env/bin/pytest -q model.ccd | tail -n 1
  )
}

"$root/.venv/bin/pip" wheel --quiet --no-deps --wheel-dir dist "$root"
try wheel "$scratch"/dist/ccdproof-*.whl
try git "git+file://$root"

"${PYTHON:-python3}" "$root/tests/dependencies/lowest.py" > lowest.txt
try lowest --requirement "$scratch/lowest.txt" "$scratch"/dist/ccdproof-*.whl
cd lowest
cp -r "$root/tests/dependencies" .
env/bin/pytest -q dependencies
env/bin/ccdproof prove --bound 3 -k thm0 --cross-check | tail -n 1
for command in formula cutsets importance "simulate --samples 1000"; do
  env/bin/ccdproof $command model.ccd > /dev/null
done
