PYTHON ?= python3
VENV ?= .venv
PIP_OPTIONS ?=
# Tests that write golden files and digests anew must take turns.
PROCESSES ?= $(if $(GLONAV_UPDATE),0,auto)
BIN := $(VENV)/bin

.PHONY: demo test lint fixtures docs benchmarks

demo: $(VENV)/.installed
	$(BIN)/glonav decode fixtures/all-messages.txt --kind ephemeris --kind time
	$(BIN)/glonav time fixtures/all-messages.txt --sat R05 --message L3OC --at 2024-01-01T15:29:30.25

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest --numprocesses $(PROCESSES) --maxprocesses 8

lint: $(VENV)/.installed-lint $(VENV)/.installed-plot $(VENV)/.installed-cluster
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

fixtures: $(VENV)/.installed
	$(BIN)/python fixtures/regenerate.py
	$(BIN)/python -m fixtures.make_vectors

docs: $(VENV)/.installed
	$(BIN)/python docs/bit_tables.py > docs/bit-tables.md
	$(BIN)/python docs/keys.py > docs/keys.md

benchmarks: $(VENV)/.installed-peers $(VENV)/.installed-cluster
	for name in throughput library calls records checking judging containers accuracy faults real_faults; do $(BIN)/python benchmarks/$$name.py || exit; done

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet $(PIP_OPTIONS) --editable .
	touch $@

# One stamp for each extra.
$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet $(PIP_OPTIONS) --editable ".[$*]"
	touch $@
