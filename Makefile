PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint examples

demo: .venv/has-flowpinch
	@$(BIN)/flowpinch analyse flowsheets/benzene-plant.json --report demo.html

test: .venv/has-test
	$(BIN)/pytest -q -rs --numprocesses=auto --maxprocesses=4 --dist=loadfile

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

examples: .venv/has-flowpinch
	$(BIN)/python -m flowsheets.make

# Each stamp is written last, so an interrupted installation is tried again.
.venv/has-flowpinch: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "flowpinch needs Python 3.11 or later. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/has-test .venv/has-lint: .venv/has-%: .venv/has-flowpinch
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
