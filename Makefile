PYTHON ?= python3
BIN := .venv/bin
PACKAGES := core dashboard cli assets demo_data

.PHONY: run test lint demo-data

run: .venv/installed
	$(BIN)/midstory

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/installed-dev build/typing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(addprefix -p midstory.,$(PACKAGES))
	PYTHONPATH=build/typing $(BIN)/lint-imports

demo-data: .venv/installed
	$(BIN)/python -m midstory.demo_data

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --no-compile -e ".[dev]"
	touch $@ .venv/installed

# mypy and import-linter cannot follow the package-dir mapping, so they get it as a tree of links.
build/typing:
	mkdir -p $@/midstory
	for package in $(PACKAGES); do ln -s ../../../$$package $@/midstory/$$package; done
