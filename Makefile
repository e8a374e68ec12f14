# Every target sets up what it needs. With an environment of your own: make test BIN=its/bin
PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN ?= .venv/bin
READY := $(if $(filter .venv/bin,$(BIN)),.venv/installed)

.PHONY: analysis test lab check-results results benchmarks

analysis: $(READY)  ## the method on the phrasebook, then every notebook, exported to build/
	$(BIN)/kmr run phrasebook -o runs/phrasebook
	$(BIN)/python -m kmr.display.notebooks run
	$(BIN)/python -m kmr.display.notebooks export

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -q -n 2 --dist loadfile --nbval tests kmr notebooks

lab: $(READY)
	$(BIN)/python -m kmr.display.notebooks lab

check-results: $(READY)  ## recompute the retention table and the headline scores from ../shared
	$(BIN)/pytest -q -m results tests/test_results.py

results: $(READY)  ## remake data/results
	$(BIN)/python -m kmr.reports

benchmarks: $(READY)
	$(BIN)/python -m benchmarks

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --editable '.[test]'
	touch $@
