PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run test lint openapi

run: $(INSTALLED)
	$(BIN)/zhlavi serve $(ARGS)

test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadfile -q $(ARGS)

openapi: $(INSTALLED)
	$(BIN)/zhlavi openapi openapi

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@
