PYTHON ?= python3
BIN := .venv/bin
PYTEST = -m pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

.PHONY: run test test-quick test-lowest lint benchmarks

# Options go in ARGS, for example: make run ARGS="--port 8600"
run: .venv/app
	$(BIN)/python -m core serve $(ARGS)

# The tests already fill every core, so threads in the linear algebra only slow them.
test: .venv/dev
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST)

# Those that need no browser and no long simulation.
test-quick: .venv/dev
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) --ignore tests/browser -m "not slow"

# Every test, with each requirement at its lower bound.
test-lowest: | $(BIN)/python
	$(BIN)/python -m venv --clear .venv/lowest
	sed -E 's/>=([^,]*).*/==\1/' requirements.txt > .venv/lowest/pins.txt
	.venv/lowest/bin/python -m pip install --quiet -r requirements-dev.txt -c .venv/lowest/pins.txt
	OMP_NUM_THREADS=1 .venv/lowest/bin/python $(PYTEST)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/dev
	for name in likelihood labels reading sliders overview first_chart visitors two_visitors words coverage averaging applied programmes mortality taggers singles sightings corners; do $(BIN)/python -m benchmarks.$$name || exit 1; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tagshed needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/app: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch .venv/app $@
