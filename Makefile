PYTHON ?= python3
BOUND ?= 8
# A folder with aralia/, pwr/ and dft/ in it; see docs/performance.md.
DATA ?=
BIN := .venv/bin

.PHONY: set-up prove certify test test-long lint wheel report bench hunt mutate conformance clean

prove: set-up
	$(BIN)/ccdproof check obligations --strict --bound $(BOUND)

# A missing certificate does not change the status of `check`, so the lines are looked at.
# Two results are beyond Coq's reach; docs/dynamic.md says why.
certify: set-up
	mkdir -p build
	$(BIN)/ccdproof check obligations --bound $(BOUND) --timeout 100 --certify build/coq > build/certify.txt; \
	  status=$$?; cat build/certify.txt; exit $$status
	! grep -E '^ *[a-z][a-z0-9_:]* +(proved|refuted)' build/certify.txt \
	  | grep -v -e 'checked by Coq' -e cold_is_never_worse -e shared_spare_path

test: .venv/installed-dev set-up
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not long"

test-long: .venv/installed-dev set-up
	$(BIN)/pytest -q -n 2 --dist loadfile -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/installed
	PYTHON=$(PYTHON) bash tests/installed.sh

report: set-up
	mkdir -p build
	$(BIN)/ccdproof report obligations --bound $(BOUND) -o build/theory.html
	$(BIN)/ccdproof report examples/ieee39.ccd -o build/ieee39.html

# A missed target fails the run, but only once every benchmark has had its turn.
bench: set-up
	$(if $(DATA),$(BIN)/pip install --quiet --editable ".[bench]",@echo "Add DATA=FOLDER to race SCRAM and Storm.")
	status=0; for benchmark in beside_release scale growth $(if $(DATA),"race $(DATA)" "storm $(DATA)"); do \
	  $(BIN)/python -m benchmarks.$$benchmark || status=1; done; exit $$status

hunt: set-up
	$(BIN)/python -m tools.hunt --count 20000 --seed 1 --jobs 2
	$(BIN)/python -m tools.invariance --count 2000 --seed 1 --jobs 2
	$(BIN)/python -m tools.invariance --count 10000 --seed 2 --jobs 2 --only import-a-table --only declare-a-table

mutate: .venv/installed-dev set-up
	$(BIN)/python -m tools.mutate --jobs 2

conformance: set-up
	$(BIN)/python -m benchmarks.conformance $(DATA)

clean:
	rm -rf .venv build dist

# An editable install is not byte-compiled, and Python may be set not to cache what it compiles.
set-up: .venv/installed
	@$(BIN)/python -m compileall -q ccdproof

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
