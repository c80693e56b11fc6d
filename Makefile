PYTHON ?= python3
VENV := .venv
READY := $(VENV)/installed
RUN := $(VENV)/bin/python -m
SNAKEMAKE := $(RUN) snakemake --cores all

.PHONY: all resume test test-slow test-slurm lint bench reference lock

all: $(READY)
	$(SNAKEMAKE)

# After a kill, Snakemake leaves its lock and a note of the jobs that were running.
resume: $(READY)
	$(SNAKEMAKE) --unlock $(ARGS)
	$(SNAKEMAKE) --rerun-incomplete $(ARGS)

test: $(READY)
	$(RUN) pytest

test-slow: $(READY)
	$(RUN) pytest -m slow

test-slurm: $(READY)
	$(RUN) pytest -m slurm

lint: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) snakefmt --check Snakefile workflow
	$(RUN) snakemake --lint

bench: $(READY)
	$(VENV)/bin/python benchmarks/speed.py

reference: $(READY)
	$(SNAKEMAKE) refresh_reference

# For maintainers; needs uv.
lock:
	uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate --output-file requirements.lock
	sed -i.old '/^      - /d' environment.yml && rm environment.yml.old
	sed 's/.*/      - "&"/' requirements.lock >> environment.yml

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
		"seqdfo needs Python 3.11 or newer, but $(PYTHON) is %d.%d. Try: make PYTHON=python3.11" \
		% sys.version_info[:2])'
	$(PYTHON) -m venv $(VENV)
	$(RUN) pip install --quiet --no-deps --requirement requirements.lock
	$(RUN) pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
