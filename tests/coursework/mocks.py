"""Submissions for the tests, and a stand-in for the kernel where a real one would only be slow."""

import csv
import json

import problem_sets
from timed_kernel import Failure

SETS = ["algorithm", "contraction", "convex", "corruption", "low_rank", "lower_bound", "potential"]


def blank(name):
    """The student version of a set, as plain JSON."""
    return json.loads(json.dumps(problem_sets.load(name).released))


def solution(name, cell):
    return next(c.full for c in problem_sets.load(name).cells if c.name == cell)


def cell_of(notebook, name):
    return next(cell for cell in notebook["cells"] if cell.get("id") == name)


def solved(name, /, **answers):
    """The student version with the model's code, apart from `answers`, and a short proof."""
    notebook = blank(name)
    for cell in problem_sets.load(name).of_kind("answer"):
        cell_of(notebook, cell.name)["source"] = answers.pop(cell.name, cell.full)
    assert not answers
    cell_of(notebook, f"{name}_proof")["source"] = "By induction, voilà."
    return notebook


def add_cell(notebook, source, index=None, kind="code"):
    cell = {"cell_type": kind, "metadata": {}, "source": source}
    notebook["cells"].insert(len(notebook["cells"]) if index is None else index, cell)
    return notebook


def hand_in(folder, student, notebook, name="contraction"):
    path = folder / student / f"{name}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(notebook if isinstance(notebook, bytes) else json.dumps(notebook).encode())
    return path


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class InProcess:
    """Runs well-behaved cells in this process, with the interface of `TimedKernel`."""

    def __init__(self, limits=None):
        self.namespace = {}

    def run(self, code, *, remember=True):
        try:
            exec(code, self.namespace)
        except Exception as error:
            return Failure("raised an error", type(error).__name__, str(error))
        return None

    def close(self):
        pass
