PYTHON ?= python3
BIN := .venv/bin

SIMULATORS := .venv-simulators
PYTHON312 ?= $(shell python3.12 -c 'import sys; print(sys.executable)' 2>/dev/null)

.PHONY: demo test test-tespy test-simulators check-projects lint examples

demo: .venv/has-flowpinch
	@$(BIN)/flowpinch analyse flowsheets/benzene-plant.json --report demo.html

test: .venv/has-test
	$(BIN)/pytest -q -rs --numprocesses=auto --maxprocesses=4 --dist=loadfile

test-tespy: .venv/has-test .venv/has-test-tespy
	$(BIN)/pytest -q tests/simulators/test_tespy.py

# NeqSim needs Java 17, which handles its own signals. Without Python 3.12, micromamba fetches it from conda-forge.
test-simulators: $(SIMULATORS)/has-all
	$(SIMULATORS)/env/bin/pytest -q -p no:faulthandler tests/simulators/test_*.py

# Too slow for CI. It needs the reference checks beside the checkout.
check-projects: .venv/has-flowpinch
	FLOWPINCH=$(CURDIR)/$(BIN)/flowpinch $(BIN)/python -B ../shared/checks/verdicts.py --projects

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

.venv/has-test .venv/has-test-tespy .venv/has-lint: .venv/has-%: .venv/has-flowpinch
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@

$(SIMULATORS)/has-all: pyproject.toml
	$(if $(PYTHON312),,micromamba create --yes --quiet --prefix $(CURDIR)/$(SIMULATORS)/python --channel conda-forge python=3.12)
	$(or $(PYTHON312),$(SIMULATORS)/python/bin/python) -m venv $(SIMULATORS)/env
	$(SIMULATORS)/env/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[test-simulators]'
	@touch $@
