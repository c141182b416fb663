PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would compile all that it imports anew.
unexport PYTHONDONTWRITEBYTECODE

# Two jobs, so that the browser is installed beside the packages and the linters.
MAKEFLAGS += --jobs=2
HAS_BROWSER := command -v chromium >/dev/null || command -v chromium-browser >/dev/null

.PHONY: test quick setup lint pins debian-browser

test: lint setup
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

# No browser and no install: what to run while working.
quick: lint
	$(BIN)/python -m pytest -q -n 2 --dist worksteal --ignore tests/browser --ignore tests/commands/test_first_run.py --ignore tests/commands/test_gnpy.py

lint: .venv/installed-development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: .venv/installed-development debian-browser
	@$(HAS_BROWSER) || $(BIN)/playwright install chromium

debian-browser:
	-@$(HAS_BROWSER) || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null \
	|| { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null; }

# uv is quicker than pip, and its cache serves the install tests too. run.py finds nothing missing.
.venv/installed-development: requirements.txt requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "$$(grep '^uv==' requirements-dev.txt)"
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r requirements-dev.txt
	$(PYTHON) -c "import run; run.install()"
	touch $@

# Pin the ranges of pyproject.toml again.
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(COMPILE) -o requirements.txt
	$(COMPILE) --all-extras -c requirements.txt -o requirements-dev.txt
