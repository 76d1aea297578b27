"""Running one of a chapter's checks outside Jupyter, so that a test can plant a fault under it.

A check is the code cell after a Markdown cell that ends in a target such as ``(check-name)=``.
"""

import functools
import re
import symtable
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat

ROOT = Path(__file__).resolve().parents[2]
BOOK = ROOT / "book"
NOTEBOOKS = sorted(BOOK.glob("*.ipynb"))
TARGET = re.compile(r"^\((check-[\w-]+)\)=\s*\Z", re.MULTILINE)

plt.switch_backend("Agg")


@functools.cache
def cells(path):
    return nbformat.read(path, as_version=4).cells


@functools.cache
def checks():
    """Each check's label, with its notebook and the index of its cell."""
    found = {}
    for path in NOTEBOOKS:
        for index, cell in enumerate(cells(path)):
            if cell.cell_type == "markdown" and (match := TARGET.search(cell.source)):
                assert match[1] not in found, f"two checks are labelled {match[1]}"
                found[match[1]] = path, index + 1
    return found


def _binds(source):
    """The global names that a cell assigns, defines or imports."""
    symbols = symtable.symtable(source, "<cell>", "exec").get_symbols()
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


def run_check(label):
    """Run a check, and only those earlier cells that it takes names from.

    Earlier checks are thus left out, and cannot catch a fault in this one's place.
    """
    path, index = checks()[label]
    sources = {i: c.source for i, c in enumerate(cells(path)[: index + 1]) if c.cell_type == "code"}
    chosen = {index}
    while True:
        namespace = {"__name__": "__main__"}
        try:
            for current in sorted(chosen):
                exec(sources[current], namespace)
            plt.close("all")
            return
        except NameError as error:
            suppliers = [i for i in sources if i < current and error.name in _binds(sources[i])]
            if not suppliers or suppliers[-1] in chosen:
                raise
            chosen.add(suppliers[-1])
