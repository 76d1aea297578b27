PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/.installed

export PATH := $(BIN):$(PATH)
# The matrices here are small, and BLAS threads would only compete with the parallel tests.
export OPENBLAS_NUM_THREADS := 1
export OMP_NUM_THREADS := 1

.PHONY: book test lint lab refresh clean

book: $(READY)
	.venv/bin/python tools/execute.py
	.venv/bin/jupyter-book build . --all -W --keep-going -n
	@echo "Open file://$(CURDIR)/_build/html/index.html"

test: $(READY)
	.venv/bin/pytest -n auto --dist loadscope --nbval --nbval-current-env book tests oiolib

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

lab: $(READY)
	.venv/bin/jupyter lab book

# Every notebook, or some: make refresh CHAPTERS="intro problem"
refresh: $(READY)
	.venv/bin/python tools/refresh.py $(CHAPTERS)

clean:
	rm -rf _build

# uv installs the pinned set several times faster than pip, which remains the fallback.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: run make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	(.venv/bin/python -m pip install --quiet uv && \
	 .venv/bin/uv pip install --quiet --python .venv/bin/python --compile-bytecode -r requirements.txt -e .) || \
	 .venv/bin/python -m pip install -r requirements.txt -e .
	touch $@
