PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin
INSTALLED := .venv/installed
ESLINT := build/eslint/node_modules/.bin/eslint
BENCHMARKS ?= $(shell grep -l '^if __name__ == "__main__"' benchmarks/*.py | grep -v -e synthetic_state -e reference_designs | xargs -n1 basename | sed 's/\.py$$//')

# Large, and of no use to a job but for a few files, which Python compiles as it meets them.
NOT_PRECOMPILED := /tests/|/eppy/iddv|/site-packages/(plotly|mypyc?|pip|sphinx|playwright|pygments)/

# Without cached bytecode, each job of the workflow spends seconds on compiling its imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup run test test-slow lint bench docs site constraints

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wuigrid needs Python 3.11 or later: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt --editable '.[dev,slurm]'
	@# Some packages ship files that are not meant to compile, such as templates.
	$(BIN)/python -W ignore -m compileall -qq -j 0 -x '$(NOT_PRECOMPILED)' .venv/lib || true
	$(BIN)/python -m compileall -q pipeline
	touch $@

run: setup
	$(BIN)/wuigrid run --cores $(CORES)

test: setup
	$(BIN)/pytest -n 2 --dist worksteal $(if $(SLOW),,-m 'not slow')

test-slow: setup
	$(BIN)/pytest -n 2 --dist loadfile -m slow

$(ESLINT): Makefile
	npm install --silent --no-audit --no-fund --no-package-lock --prefix build/eslint \
	  eslint@9.39.1 @eslint/js@9.39.1 globals@16.5.0
	touch $@

# The JavaScript linter needs Node.js 18.18 or later.
lint: setup $(ESLINT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(ESLINT) pipeline/wuigrid/report/static
	$(BIN)/snakemake --lint --config results=$(CURDIR)/build/lint

bench: setup
	@missed=; for name in $(BENCHMARKS); do \
	  echo "== $$name"; $(BIN)/python -m benchmarks.$$name || missed="$$missed $$name"; \
	done; test -z "$$missed" || { echo "Missed a target:$$missed"; exit 1; }

# Writes the study file's reference anew, then builds the manual: open build/site/index.html.
docs: setup
	$(BIN)/python -m wuigrid.settings.reference > docs/study-file.md
	$(MAKE) site

# Fails on a broken link or anchor, or on a page that mkdocs.yml leaves out.
site: setup
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

# Pins what is in .venv. `pip list` gives names and versions only, never addresses.
constraints:
	$(BIN)/pip list --format freeze --exclude wuigrid --exclude pip > constraints.txt
