PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
EXTRAS := peers,launchers,slurm,cvxpy,pulp,pyomo,dev,docs
LOWEST := build/lowest

.PHONY: study test docs setup lint publish test-install test-lowest constraints

# `make study study=smoke` picks the size. After a crash, the same command resumes.
study: $(READY)
	$(BIN)/ipm study --cores $(CORES) $(if $(study),--config study=$(study))

test: lint
	$(BIN)/python -m ipm.compiled
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The manual as a site. Building it runs the tutorial.
docs: $(READY)
	rm -rf build/docs build/doctrees build/jupyter_execute
	$(BIN)/sphinx-build --quiet --fail-on-warning --doctree-dir build/doctrees docs build/docs
	@echo "The manual is build/docs/index.html"

setup: $(READY)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --config study=smoke

publish: $(READY)
	$(BIN)/ipm study publish --cores $(CORES) --config study=full

# Installs a wheel and a git URL into fresh environments, which takes a few minutes.
test-install: $(READY)
	$(BIN)/pytest -m install --numprocesses 2

# Runs the tests with every dependency at its lower bound. Use Python 3.11.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -oE '[A-Za-z0-9-]+>=[0-9][0-9a-z.]*' pyproject.toml | sed 's/>=/==/' > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/bounds.txt --editable ".[$(EXTRAS)]"
	$(LOWEST)/bin/python -m ipm.compiled
	$(LOWEST)/bin/pytest $(PYTEST_ARGS)

constraints: $(READY)
	{ head -n 1 constraints.txt; $(BIN)/pip freeze --exclude-editable; } > constraints.new
	mv constraints.new constraints.txt

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -I ipm/support/platforms.py "$(EXTRAS)" > /dev/null
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	set -f; $(BIN)/pip install --quiet --disable-pip-version-check $$($(BIN)/python -I ipm/support/platforms.py "$(EXTRAS)" 2> /dev/null)
	$(BIN)/python -m ipm.compiled
	touch $@
