PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test installs lowest lint docs

# --inexact keeps whatever else you installed, such as a plugin of your own.
setup: $(BIN)/uv
	$(BIN)/uv sync --quiet --inexact
	$(BIN)/python -m compileall -q hfs_*/ plugins

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

demo: setup
	mkdir -p demo
	$(BIN)/hfs template demo/orders.xlsx --force
	$(BIN)/hfs solve demo/orders.xlsx -o demo/plan.html -o demo/plan.png -o demo/plan.xlsx

test: setup
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

# Installs hfs in clean environments, in each way that the manual names.
installs: setup
	$(BIN)/python -m pytest -n 2 tests/installs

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
