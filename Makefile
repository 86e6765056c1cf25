# Both `make demo` and `make test` do all the set-up that they need, in .venv.
PYTHON ?= $(shell for name in python3.11 python3.12 python3.13 python3; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin

.PHONY: demo benchmarks test test-lowest lint install clean

demo: .venv/.installed
	$(BIN)/recrew demo

# The optimizer is compiled first, or each worker would do it.
test: .venv/.installed-dev
	$(BIN)/python -c 'from recrew.repair import warm_up; warm_up(print)'
	$(BIN)/python -m pytest -n 2 --dist loadfile

# Each dependency at the lowest version that pyproject.toml allows, in an environment of its own.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	grep -oE '"[a-z-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' | grep -v ^setuptools > build/lowest/versions.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/versions.txt --editable '.[dev]'
	NUMBA_CACHE_DIR=$(CURDIR)/build/lowest/cache build/lowest/bin/python -m pytest $(TESTS)

# Needs the third-party data in ../shared, and a machine that does nothing else.
benchmarks: .venv/.installed-dev
	$(BIN)/python benchmarks/measure.py

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

install: .venv/.installed

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "recrew needs Python 3.11 or later; name one with PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/.installed

clean:
	rm -rf .venv build dist *.egg-info
