# Every target sets up what it needs. With an environment of your own: make test BIN=its/bin
PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN ?= .venv/bin
READY := $(if $(filter .venv/bin,$(BIN)),.venv/installed)
# The quick tests reach every dependency, but open no browser and compare no saved output.
QUICK := -q -n 2 --dist loadfile @.ci/quick-tests
LOCK = $(BIN)/uv pip compile --quiet --no-header --no-annotate --universal --extra test
# Docker images often set this. Then each process of a test would compile pandas and the rest anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: analysis test lint test-suite test-lowest test-newest test-windows test-neural test-install
.PHONY: environments constraints lab check-results results benchmarks

analysis: $(READY)  ## the method on the phrasebook, then every notebook, exported to build/
	$(BIN)/kmr run phrasebook -o runs/phrasebook
	$(BIN)/python -m kmr.display.notebooks run
	$(BIN)/python -m kmr.display.notebooks export

test: lint test-suite

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Three workers keep two cores busy, since one is often waiting for a kernel or a browser.
test-suite: $(READY)  ## every test and notebook that needs no PyTorch
	$(BIN)/pytest -q -n 3 --dist loadfile --durations 10 --nbval tests kmr notebooks

test-lowest: .venvs/lowest/installed  ## the quick tests, on our lowest versions and Colab's kernel
	NUMBA_CACHE_DIR=$(CURDIR)/.venvs/lowest/numba .venvs/lowest/bin/pytest $(QUICK)

NEWEST ?= $(shell bash .ci/newest-python)
test-newest:  ## the quick tests, on the newest Python at hand
	$(if $(NEWEST),$(MAKE) .venvs/newest/installed,@echo "skipped: found no Python from 3.12 to 3.14")
	$(if $(NEWEST),.venvs/newest/bin/pytest $(QUICK))

test-windows: $(READY)  ## look for calls that Windows lacks
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32

test-neural: .venvs/neural/installed  ## the neural translator on a tiny corpus, and its released names
	.venvs/neural/bin/mypy --cache-dir .venvs/neural/mypy
	KMR_TEST_NEURAL=1 .venvs/neural/bin/pytest -q tests/testbed/translators/neural \
		kmr/testbed/translators/neural tests/test_released_api.py

test-install:  ## install a wheel, and the last commit by its git URL, and run each elsewhere
	PYTHON=$(PYTHON) bash .ci/installs

constraints:  ## after a change to pyproject.toml; UPGRADE=--upgrade moves every pin
	$(LOCK) $(UPGRADE) pyproject.toml -o constraints.txt
	$(LOCK) --resolution lowest-direct --upgrade -c .ci/colab-kernel.txt pyproject.toml -o .ci/lowest.txt

lab: $(READY)
	$(BIN)/python -m kmr.display.notebooks lab

check-results: $(READY)  ## recompute results from ../shared, and run the released notebooks
	$(BIN)/pytest -q -n 2 -m results tests/testbed/reports/test_results.py tests/test_released_api.py

results: .venvs/neural/installed  ## remake data/results; it can be stopped and started again
	.venvs/neural/bin/python -m kmr.testbed.reports

benchmarks: $(READY)
	$(BIN)/python -m benchmarks

environments: $(READY) .venvs/lowest/installed .venvs/neural/installed  ## those that CI uses

# Make an environment with this Python, these constraints and any further extras.
# Python compiles a module when it is first imported, and most never are.
define install
	$(1) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --no-compile --constraint $(2) --editable '.[test$(3:%=,%)]'
	touch $@
endef

.venv/installed: pyproject.toml constraints.txt
	$(call install,$(PYTHON),constraints.txt)

.venvs/neural/installed: pyproject.toml constraints.txt .ci/neural.txt
	$(call install,$(PYTHON),.ci/neural.txt,neural)

.venvs/lowest/installed: pyproject.toml .ci/lowest.txt
	$(call install,$(PYTHON),.ci/lowest.txt)

.venvs/newest/installed: pyproject.toml constraints.txt
	$(call install,$(NEWEST),constraints.txt)
