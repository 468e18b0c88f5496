PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 6 --dist worksteal

.PHONY: run test quick exhaustive lint bench

run: .venv/.run
	$(BIN)/beamcap $(ARGS)

test: .venv/.dev
	$(BIN)/python tests/provide.py
	$(PYTEST) -m "not exhaustive" $(ARGS)

quick: .venv/.dev
	$(PYTEST) -m "not slow" $(ARGS)

exhaustive: .venv/.dev
	$(PYTEST) -m exhaustive $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	if [ "$$(uname)" = Linux ]; then $(BIN)/hadolint Dockerfile; fi

bench: .venv/.dev
	$(BIN)/python tests/provide.py
	$(BIN)/python -m tests.benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "beamcap needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.run
