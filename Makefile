PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt
# The product alone, and the product with what the tests need.
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed

.PHONY: run test lint openapi bench

run: $(RUNNABLE)
	$(BIN)/zhlavi serve $(ARGS)

test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadfile -q $(ARGS)

bench: $(RUNNABLE)
	$(BIN)/python -m benchmarks $(ARGS)

openapi: $(RUNNABLE)
	$(BIN)/zhlavi openapi openapi

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(RUNNABLE): pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e .
	touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e '.[dev]'
	touch $@ $(RUNNABLE)
