PYTHON ?= python3
VENV ?= .venv
PORT ?= 8080
BENCH ?= forms growth waiting load search durability
BIN = $(VENV)/bin
INSTALL = $(BIN)/pip install -qq --disable-pip-version-check --editable

.PHONY: run test lint bench

run: $(VENV)/installed data/samples data/books.sqlite
	$(BIN)/editorfw serve . --port $(PORT)

test: $(VENV)/with-dev
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 $(PYTEST_FLAGS)

lint: $(VENV)/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/with-dev $(VENV)/with-bench
	for name in $(BENCH); do echo; PYTHONPATH=tests $(BIN)/python -W "ignore:pkg_resources" benchmarks/$$name.py || exit; done

# Only once, so that edits to the samples stay.
data/samples: | $(VENV)/installed
	$(BIN)/editorfw import theses records/mods
	$(BIN)/editorfw import datasets records/datacite
	touch $@

data/books.sqlite: | data/samples
	$(BIN)/python -c "import sqlite3, sys; sqlite3.connect('$@').executescript(sys.stdin.read())" < mappings/books.sql

$(VENV)/installed: setup.cfg
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/with-%: $(VENV)/installed
	$(INSTALL) '.[$*]'
	touch $@
