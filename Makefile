PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: tables test test-slow compiled lint wheel benchmark openfoam openfoam-library docs

tables: .venv/.installed
	$(BIN)/python -m airtables build configs/air.toml
	$(BIN)/python -m airtables build configs/air8.toml

test: compiled
	$(PYTEST) -m "not slow"

test-slow: compiled
	$(PYTEST) -m slow

# This spares each test process from compiling for itself.
compiled: .venv/.installed-dev
	$(BIN)/python -m compileall -q airtables scripts
	$(BIN)/python -m airtables compile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/.installed
	$(BIN)/python scripts/compile_for_wheel.py build/kernels
	AIRTABLES_WHEEL_KERNELS=build/kernels $(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

benchmark: .venv/.installed-dev
	$(BIN)/python scripts/benchmark.py

docs: .venv/.installed-dev
	$(BIN)/python scripts/reference.py
	$(BIN)/python scripts/validate.py
	$(BIN)/python scripts/manual.py

# It installs Debian's OpenFOAM, unless another's environment is in force.
openfoam openfoam-library: .venv/.installed $(if $(WM_PROJECT_DIR),,build/openfoam/.installed)
	$(BIN)/python scripts/check_openfoam.py build/openfoam $(if $(filter %-library,$@),--build-only)

build/openfoam/.installed: scripts/openfoam/install.sh
	bash $< $(@D)
	touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "airtables needs Python 3.11 or newer; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/.installed
