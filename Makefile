PYTHON ?= python3
BIN := .venv/bin
SYNC_OPTIONS ?=
TEST_OPTIONS ?=

.PHONY: setup demo test kernels installs lowest lint docs

# --inexact keeps whatever else you installed, such as a plugin of your own.
setup: $(BIN)/uv
	$(BIN)/uv sync --quiet --inexact $(SYNC_OPTIONS)
	$(BIN)/python -m compileall -q hfs_*/ plugins

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

demo: setup
	mkdir -p demo
	$(BIN)/hfs template demo/orders.xlsx --force
	$(BIN)/hfs solve demo/orders.xlsx -o demo/plan.html -o demo/plan.png -o demo/plan.xlsx

test: setup
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal $(TEST_OPTIONS)

# The part of the tests that builds every kernel for every family of CPU. It fills numba's cache.
kernels: setup
	$(BIN)/python -m pytest tests/plugins/numba/test_every_cpu.py

# Installs hfs in clean environments, in each way that the manual names.
installs: setup
	$(BIN)/python -m pytest tests/installs

# The tests, on the lowest version that each dependency allows. PYTHON should be 3.11.
lowest: setup
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv/lowest
	$(BIN)/uv pip install --quiet --python .venv/lowest --group dev
	$(BIN)/uv pip install --quiet --python .venv/lowest --upgrade --resolution lowest-direct \
		-e . $(addprefix -e ,$(wildcard plugins/*)) -e 'plugins/bench[dask]'
	.venv/lowest/bin/python -m pytest

# The manual as a site, in site/. A broken link fails it.
docs: setup
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
