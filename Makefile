PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo bytecode test lint benchmark validate docs constraints

demo: bytecode
	@$(BIN)/snakemake --cores all

# Where Python is told to write no bytecode, every job would compile the package again.
bytecode: $(VENV)/.installed
	@$(BIN)/python -m compileall -q workflow/dynconn

# Reusing freed memory spares the tests many page faults, as it does the jobs (jobs/keeper.py).
test: export GLIBC_TUNABLES := glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=67108864
test: $(VENV)/.installed-dev bytecode
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	PATH="$(abspath $(BIN)):$$PATH" snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

benchmark: $(VENV)/.installed-dev
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

validate: $(VENV)/.installed-dev bytecode
	$(BIN)/python tests/validation/run.py $(ONLY)

docs: $(VENV)/.installed
	$(BIN)/python -m dynconn.settings.reference > docs/settings.md

constraints: $(VENV)/.installed-dev
	$(BIN)/uv pip compile --quiet --universal --all-extras --python-version 3.11 \
		--no-annotate --no-header pyproject.toml --output-file constraints.txt

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13) and \
		"dynconn needs Python 3.11, 3.12 or 3.13. Name one: make PYTHON=python3.13")'
	@$(PYTHON) workflow/dynconn/system.py
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(INSTALL) --editable '.[dev,live]'
	@touch $@
