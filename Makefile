PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint bench browser

run: $(VENV)/.has-app
	$(BIN)/contraflow app $(ARGS)

test: $(VENV)/.has-test browser
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks.solver $(ARGS)

browser: $(VENV)/.has-test
	@sh .ci/install-browser $(BIN)/python

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Contraflow needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-app: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Contraflow into $(VENV). This happens once and takes a minute or two."
	$(INSTALL) .
	@touch $@

$(VENV)/.has-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Contraflow and its $* tools into $(VENV)."
	$(INSTALL) '.[$*]'
	@touch $@ $(VENV)/.has-app
