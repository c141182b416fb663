PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would compile all that it imports anew.
unexport PYTHONDONTWRITEBYTECODE

# Two jobs, so that the browser and the packages are installed side by side.
MAKEFLAGS += --jobs=2
HAS_BROWSER := command -v chromium >/dev/null || command -v chromium-browser >/dev/null

.PHONY: test setup lint pins debian-browser

test: lint
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: .venv/installed-development debian-browser
	@$(HAS_BROWSER) || $(BIN)/playwright install chromium

debian-browser:
	-@$(HAS_BROWSER) || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null \
	|| { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium >/dev/null; }

.venv/installed-development: requirements.txt requirements-dev.txt
	$(PYTHON) -c "import run; run.install()"
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

# Pin the ranges of pyproject.toml again.
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(COMPILE) -o requirements.txt
	$(COMPILE) --all-extras -c requirements.txt -o requirements-dev.txt
