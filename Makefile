PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test installs lint

# --inexact keeps whatever else you installed, such as a plugin of your own.
setup: $(BIN)/uv
	$(BIN)/uv sync --quiet --inexact
	$(BIN)/python -m compileall -q hfs_core plugins

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

demo: setup
	mkdir -p demo
	$(BIN)/hfs solve -o demo/plan.html -o demo/plan.png -o demo/plan.xlsx

test: setup
	$(BIN)/python -m pytest -n auto --maxprocesses 4

# Installs hfs in clean environments, in each way that the manual names.
installs: setup
	$(BIN)/python -m pytest -n 2 tests/installs

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
