PYTHON ?= python3
BIN := .venv/bin
SOURCE := $(filter-out emg_msgs/emg_msgs,$(foreach p,$(wildcard */package.xml),$(dir $p)$(patsubst %/,%,$(dir $p))))
# Python is installed in place; a change to any of these needs a new build.
BUILT := pyproject.toml cmake/ros_wheels.cmake $(wildcard emg_msgs/*.* emg_msgs/*/*)
BENCHMARKS := latency footprint many_channels against_libemg long_run reading training adapting fits arm twin

# Without bytecode files, each of the tests' many processes would compile scipy anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-unit lint test-install bench accuracy

demo: .venv/demo-installed
	$(BIN)/myoros run ubhand $(ARGS)

# With more workers than cores, the rigs fall behind their signals, and rightly hold.
test: lint
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

test-unit: .venv/dev-installed
	$(BIN)/pytest -n 2 --dist worksteal test/unit test/released $(ARGS)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(SOURCE) robot_bringup/myoros
	$(BIN)/lint-imports --no-cache

test-install: .venv-install/bin/pytest
	$< --noconftest -p no:cacheprovider -n 2 -m install test/install $(ARGS)

site: .venv/dev-installed
	$(BIN)/mkdocs build

bench: .venv/dev-installed
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || exit; echo; done

accuracy: .venv/dev-installed
	$(BIN)/python benchmarks/accuracy.py $(ARGS)

# The pip that comes with Python takes nearly twice as long over these many wheels.
$(BIN)/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --upgrade pip

.venv-install/bin/pytest:
	$(PYTHON) -m venv .venv-install
	.venv-install/bin/pip install --quiet --no-compile --upgrade pip pytest pytest-timeout pytest-xdist

.venv/demo-installed: $(BUILT) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev-installed: $(BUILT) | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/demo-installed
