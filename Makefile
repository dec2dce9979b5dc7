PYTHON ?= python3
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.11
TSC := npx --yes --package typescript@7.1.2 tsc

.PHONY: run test lint bench

run: .venv/app.installed
	$(BIN)/tbls app $(ARGS)

test: .venv/dev.installed
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIOME) ci --error-on-warnings .
	$(TSC) --allowJs --checkJs --noEmit --strict --target es2023 --lib es2023,dom --module es2022 tbls_ui/player/js/*.js

bench: .venv/dev.installed
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.scaling
	$(BIN)/python -m benchmarks.tenfold
	$(BIN)/python -m benchmarks.loading
	$(BIN)/python -m benchmarks.pages
	$(BIN)/python -m benchmarks.playback
	$(BIN)/python -m benchmarks.quality
	$(BIN)/python -m benchmarks.classroom

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/app.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/app.installed
