PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# Container images often set this, and every command would then compile its modules again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-postgresql test-wheel check lint types docs bench pins

demo: install
	$(BIN)/tankbook demo

install: $(VENV)/.product
	@$(BIN)/python -m compileall -q tankbook portal reporting archive formats tankstats
	@$(BIN)/python -c "import weasyprint" >/dev/null 2>&1 || { \
	  echo "PDF reports need Pango. Install it, then run make again:"; \
	  if [ "$$(uname)" = Darwin ]; then echo "    brew install pango"; \
	  elif command -v dnf >/dev/null; then echo "    sudo dnf install pango"; \
	  elif command -v pacman >/dev/null; then echo "    sudo pacman -S pango"; \
	  else echo "    sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"; fi; \
	  exit 1; }

test: $(VENV)/.tools install
	$(BIN)/pytest -n auto --dist loadfile $(TESTS)

# The portal's tests that use the database, on a throw-away PostgreSQL.
test-postgresql: $(VENV)/.tools install
	$(BIN)/python -m pytest -p tests.on_postgresql -n auto --dist loadfile tests/portal

# The wheel, installed with its own dependencies alone, and run outside the checkout.
test-wheel: $(VENV)/.tools install
	$(BIN)/python -m tests.installed

check: lint types docs test

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports

# The second pass finds calls that Windows lacks.
types: $(VENV)/.tools
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_windows_cache

docs: $(VENV)/.tools
	$(BIN)/sphinx-build -q -E -W --keep-going docs docs/_build

bench: $(VENV)/.tools install
	$(BIN)/python -m benchmarks $(CASES)

# Records the versions now in the environment, after an upgrade has passed `make check`.
pins:
	$(BIN)/pip list --format=freeze --exclude tankbook --exclude pip > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11))" || \
	  { echo "Tankbook needs Python 3.11 or later: make PYTHON=python3.12 ..."; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(VENV)/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	@touch $@ $(VENV)/.product
