PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALLED := .venv/.installed
# Without stored bytecode, every worker and every command would compile the sources again.
PYTEST := PYTHONDONTWRITEBYTECODE= "$(BIN)/pytest" --dist worksteal
WORKERS ?= 3

.PHONY: setup test lint pytest quick conf demo docs/api.md results/README.md

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	test -x "$(BIN)/python" || $(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

test: setup
	@$(MAKE) --no-print-directory --jobs 2 lint pytest

lint: setup
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check crewlab hydra_plugins tests examples docs/*.py
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

# Three workers keep two cores busy while one of them waits for a kernel that another is compiling.
pytest: setup
	$(PYTEST) --numprocesses $(WORKERS)

quick: setup
	$(PYTEST) --numprocesses auto --maxprocesses 4 -m "not slow"

# Writes conf/FAMILY/CHOICE.yaml anew from the dataclasses.
conf: setup
	"$(BIN)/python" -m crewlab.lab.option_files

docs/api.md: setup
	"$(BIN)/python" docs/write_api.py

# Two LP engines, with and without stabilised duals, on eight generated airlines. A second call reuses the runs.
demo: setup
	"$(BIN)/crewlab" run -m instance=airline instance.legs=500 'instance.seed=range(8)' \
		lp=pdhg,simplex stabilisation=none,boxstep time_limit=20 tracking.experiment=demo
	@echo
	"$(BIN)/crewlab" table demo --columns seconds.solve,counts.major_iterations
	@echo
	"$(BIN)/crewlab" report demo --out outputs/demo.html
	@echo "Open it in a browser. To browse the runs in MLflow: .venv/bin/crewlab ui demo"

# Each rebuilds one table and its charts, from nothing but a new store. Keep the cores free while it runs.
# The table is moved into place last, so an interrupted run leaves the old one.
JOBS ?= 2
THREADS ?= 1
results/%.md: setup
	rm -rf "outputs/$*" && mkdir -p "outputs/$*"
	cd "outputs/$*" && "$(BIN)/crewlab" run $(PLUGIN) experiment=$* threads=$(THREADS) hydra/launcher=joblib hydra.launcher.n_jobs=$(JOBS)
	cd "outputs/$*" && "$(BIN)/crewlab" table $* --format markdown --charts . > table.md
	find "outputs/$*" -maxdepth 1 -name '*.svg' -exec mv {} results/ ';'
	mv "outputs/$*/table.md" "$@"
	"$(BIN)/python" docs/write_results.py

results/bus_drivers.md: PLUGIN = --plugin "$(CURDIR)/examples/bus_drivers/bus_drivers"

results/README.md: setup
	"$(BIN)/python" docs/write_results.py

results/bench/%.md: setup
	mkdir -p results/bench outputs/bench
	"$(BIN)/crewlab" bench $* --format markdown --solutions "outputs/bench/$*" $(CHART) > "outputs/bench/$*.md"
	mv "outputs/bench/$*.md" "$@"

results/bench/growth.md results/bench/zhao.md: CHART = --chart "$(@:.md=.svg)"
