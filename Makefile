PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench fuzz

demo: $(VENV)/.installed
	$(BIN)/tariffbook demo

test: $(VENV)/.installed-test
	$(BIN)/pytest -q

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# BOOKS is a folder of published tariff PDFs. ROWS picks rows of the table: see docs/performance.md.
bench: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks $(if $(BOOKS),--books '$(BOOKS)') $(ROWS)

fuzz: $(VENV)/.installed-fuzz
	$(BIN)/python -m fuzz all $(SECONDS_EACH)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tariffbook needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[ocr]'
	$(BIN)/python -m compileall -q tariffbook
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[ocr,test,$*]'
	$(BIN)/python -m compileall -q tariffbook
	touch $@
