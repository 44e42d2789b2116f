PYTHON ?= python3
VENV ?= .venv
PIP_OPTIONS ?=
CHROMIUM ?= chromium
# Tests that write golden files and digests anew must take turns.
PROCESSES ?= $(if $(GLONAV_UPDATE),0,auto)
BIN := $(VENV)/bin

.PHONY: demo test lint fixtures docs picture benchmarks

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

picture: $(VENV)/.installed-plot
	scratch=$$(mktemp -d) && trap 'rm -r "$$scratch"' EXIT && cd "$$scratch" && \
	$(abspath $(BIN))/glonav simulate --duration 6h --sat R01,R02,R03,R04,R05,R06,R07,R08 \
		--fault opposite-satellite,R01 --fault wrong-clock,R03 --fault clock-step,R05 -o synthetic.ubx && \
	$(abspath $(BIN))/glonav report synthetic.ubx -o report.html && \
	$(CHROMIUM) --headless --hide-scrollbars --window-size=1060,1260 --screenshot=$(CURDIR)/docs/report.png report.html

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
