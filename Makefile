PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

LOWEST ?= .venv-lowest
TESTS ?= tests

.PHONY: serve test test-lowest lint

serve: $(VENV)/.installed
	$(BIN)/unripple serve

test: $(VENV)/.installed-test
	$(BIN)/python -c "from unripple.core.kernels import warm_up; warm_up()"
	$(BIN)/pytest -n 2 -q

# The oldest release of each dependency that pyproject.toml allows. Not all have wheels for a Python newer than 3.11.
test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/python -c "from unripple.core.kernels import warm_up; warm_up()"
	$(LOWEST)/bin/pytest -n 2 -q $(TESTS)

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --compile-bytecode --resolution lowest-direct \
		--editable ".[postgres,test]"
	touch $@

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@ $(VENV)/.installed
