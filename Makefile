PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
EXTRAS := cholmod,peers,launchers,slurm,dev

.PHONY: study test setup lint publish test-install constraints

# `make study study=smoke` picks the size. After a crash, the same command resumes.
study: $(READY)
	$(BIN)/ipm study --cores $(CORES) $(if $(study),--config study=$(study))

test: lint
	$(BIN)/python -m ipm.compiled
	$(BIN)/pytest --numprocesses 2 --dist worksteal

setup: $(READY)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

publish: $(READY)
	$(BIN)/ipm study publish --cores $(CORES) --config study=full

# Installs a wheel and a git URL into fresh environments, which takes a few minutes.
test-install: $(READY)
	$(BIN)/pytest -m install --numprocesses 2

constraints: $(READY)
	{ head -n 1 constraints.txt; $(BIN)/pip freeze --exclude-editable; } > constraints.new
	mv constraints.new constraints.txt

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: name one with PYTHON=...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[$(EXTRAS)]"
	$(BIN)/python -m ipm.compiled
	touch $@
