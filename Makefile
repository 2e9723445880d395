PYTHON ?= python3
BIN := .venv/bin

SIMULATORS := .venv-simulators
PYTHON312 ?= $(shell python3.12 -c 'import sys; print(sys.executable)' 2>/dev/null)

NEWEST_PYTHON ?= 3.15
SIDE_BY_SIDE := -q -rs --numprocesses=auto --maxprocesses=4 --dist=loadfile

# An editable installation is never compiled, so it need not fetch the compiler's tools.
export FLOWPINCH_COMPILE := no

.PHONY: demo test test-tespy test-simulators test-windows test-windows-briefly test-lowest test-newest test-compiled
.PHONY: test-install check-projects check-scaling lint examples

demo: .venv/has-flowpinch
	@$(BIN)/flowpinch analyse flowsheets/benzene-plant.json --report demo.html

test: .venv/has-test
	$(BIN)/pytest $(SIDE_BY_SIDE)

test-tespy: .venv/has-test .venv/has-test-tespy
	$(BIN)/pytest -q tests/simulators/test_tespy.py

# NeqSim needs Java 17, which handles its own signals. Without Python 3.12, micromamba fetches it from conda-forge.
test-simulators: $(SIMULATORS)/has-all
	$(SIMULATORS)/env/bin/pytest -q -p no:faulthandler tests/simulators/test_*.py

test-windows: .venv-windows/has-all
	.ci/wine -m pytest $(SIDE_BY_SIDE)

test-windows-briefly: .venv-windows/has-all
	.ci/wine -m pytest -q tests/windows/test_first_use.py

test-lowest test-newest: test-%: .venv-%/has-all
	.venv-$*/bin/python -m pytest $(SIDE_BY_SIDE)

# The checkout goes last on the path, so that the tests import the wheel.
test-compiled: .venv/has-tools
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-compiled
	FLOWPINCH_COMPILE=yes $(BIN)/uv pip install --quiet --compile-bytecode --python .venv-compiled --refresh-package flowpinch '.[test]'
	.venv-compiled/bin/pytest $(SIDE_BY_SIDE) --import-mode=append tests

test-install: .venv/has-tools
	.ci/install-from-git

check-scaling: .venv/has-test
	$(BIN)/python -m benchmarks.scaling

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
	$(BIN)/python -m compileall -q flowpinch
	@touch $@

.venv/has-test .venv/has-test-tespy .venv/has-lint .venv/has-tools: .venv/has-%: .venv/has-flowpinch
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@

.venv-windows/has-all: .venv/has-tools .ci/wine
	.ci/wine --install
	@touch $@

# Each library that flowpinch names is at the lowest version that it allows. What those need in turn is current.
.venv-lowest/has-all: .venv/has-tools
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv-lowest --resolution lowest-direct --editable '.[test]'
	@touch $@

.venv-newest/has-all: .venv/has-tools
	rm -rf .venv-newest
	micromamba create --yes --quiet --prefix $(CURDIR)/.venv-newest --channel conda-forge python=$(NEWEST_PYTHON)
	$(BIN)/uv pip install --quiet --compile-bytecode --python .venv-newest/bin/python --editable '.[test]'
	@touch $@

$(SIMULATORS)/has-all: pyproject.toml
	$(if $(PYTHON312),,micromamba create --yes --quiet --prefix $(CURDIR)/$(SIMULATORS)/python --channel conda-forge python=3.12)
	$(or $(PYTHON312),$(SIMULATORS)/python/bin/python) -m venv $(SIMULATORS)/env
	$(SIMULATORS)/env/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[test-simulators]'
	@touch $@
