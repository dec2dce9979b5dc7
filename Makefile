PYTHON ?= python3
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.11
TSC := npx --yes --package typescript@7.1.2 tsc
JAVASCRIPT := $(shell find tbls_ui -name '*.js')
REQUIRE_NEW_PYTHON := import sys; sys.exit(sys.version_info < (3, 11))
# A test process takes one whole file at a time, in the order that tests/slow.py gives.
BY_FILE := --dist loadfile --no-loadscope-reorder

.PHONY: run test quick lint bench oldest venv

run: .venv/app.installed
	$(BIN)/tbls app $(ARGS)

# Three processes keep two cores busy, because a browser test spends some of its time waiting.
test: .venv/dev.installed
	$(BIN)/pytest --numprocesses 3 $(BY_FILE) $(ARGS)

quick: .venv/dev.installed
	$(BIN)/pytest --numprocesses 2 $(BY_FILE) -m "not slow" --ignore tests/browser $(ARGS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIOME) ci --error-on-warnings .
	$(TSC) --allowJs --checkJs --noEmit --strict --target es2023 --lib es2023,dom --module es2022 $(JAVASCRIPT)

bench: .venv/dev.installed
	$(BIN)/python -m benchmarks

# The oldest libraries that requirements.txt allows, in a place of their own. It needs Python 3.11.
oldest: export NUMBA_CACHE_DIR := .venv-oldest/compiled
oldest:
	$(PYTHON) -m venv .venv-oldest
	sed 's/>=/==/' requirements.txt > .venv-oldest/pins.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/pins.txt --editable ".[dev]"
	.venv-oldest/bin/pytest --numprocesses 2 $(BY_FILE) tests/core tests/browser/test_smoke.py $(ARGS)

# Makes .venv, unless there is one that works. If it cannot, it says why and leaves none behind.
venv:
	@if ! $(BIN)/python -c 'import pip; $(REQUIRE_NEW_PYTHON)' 2>/dev/null; then \
		if ! $(PYTHON) -c '$(REQUIRE_NEW_PYTHON)' 2>/dev/null; then \
			echo "TBLS needs Python 3.11 or later, and $(PYTHON) is $$(command -v $(PYTHON) >/dev/null && $(PYTHON) --version 2>&1 || echo missing)." >&2; \
			echo "Install a newer Python and name it, as in: make run PYTHON=python3.13" >&2; \
			exit 1; \
		fi; \
		echo "$(PYTHON) -m venv --clear .venv"; \
		$(PYTHON) -m venv --clear .venv || { rm -rf .venv; exit 1; }; \
	fi

.venv/app.installed: requirements.txt pyproject.toml
	@$(MAKE) --no-print-directory venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev.installed: requirements.txt pyproject.toml
	@$(MAKE) --no-print-directory venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/app.installed
