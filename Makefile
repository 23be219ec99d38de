PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/python -m pip install -qq --disable-pip-version-check --no-deps --no-compile

.PHONY: run test lint lock

run: .venv/run.stamp
	@$(BIN)/pvcool run config/config.yaml --results results

test: .venv/dev.stamp
	$(BIN)/pytest -n 2 -q

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Needs uv. Versions already locked stay; add UPGRADE=--upgrade to move them.
lock:
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(UPGRADE) \
		--all-extras pyproject.toml -o requirements/dev.lock
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate $(UPGRADE) \
		-c requirements/dev.lock pyproject.toml -o requirements/run.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"pvcool needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	@$(PYTHON) -m venv .venv

# The tests' environment holds all that a run needs.
.venv/%.stamp: requirements/%.lock pyproject.toml | $(BIN)/python
	@echo "Installing the environment into .venv (a minute or two, once)"
	@$(INSTALL) -r $<
	@$(INSTALL) -e .
	@# Python compiles modules as it imports them, unless it is told not to keep the result.
	@[ -z "$$PYTHONDONTWRITEBYTECODE" ] || \
		$(BIN)/python -W ignore -m compileall -qq -j 0 -x /tests/ .venv/lib pvcool || true
	@touch $@ .venv/run.stamp
