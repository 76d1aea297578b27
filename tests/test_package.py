"""The package's shape: light imports, layers that point one way, and a documented surface."""

import ast
import re
import subprocess
import sys

import pytest
from support.cells import BOOK, ROOT

import oiolib as oio

LAYERS = [
    {"_inputs", "_factor", "metric", "domains"},
    {"learners", "tuning", "baselines"},
    {"game", "oracles"},
    {"inverse", "actions", "tables", "_cone", "certificate", "guarded", "convex", "scipy_adapter"},
    {"teaching"},
]
MODULES = [path for path in (ROOT / "oiolib").rglob("*.py") if path != ROOT / "oiolib/__init__.py"]


def layer(name):
    return next(i for i, names in enumerate(LAYERS) if name in names)


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_point_down(path):
    own = layer(path.relative_to(ROOT / "oiolib").parts[0].removesuffix(".py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("oiolib."):
            assert layer(node.module.split(".")[1]) <= own, node.module


def test_importing_it_loads_no_extra():
    code = "import sys, oiolib; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    extras = {"matplotlib", "sympy", "cvxpy", "pandas", "tqdm", "IPython", "statsmodels"}
    assert not extras & set(loaded.decode().split())


@pytest.mark.parametrize("name", oio.__all__)
def test_every_export_is_on_the_api_page(name):
    assert re.search(rf":: oiolib\.{name}\b", (BOOK / "api.md").read_text("utf-8"))


def test_the_readmes_example_prints_what_it_says(capsys):
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    exec(example, {})
    assert f"# {capsys.readouterr().out.strip()}" in example
