"""The source notebooks, and the student versions that nbgrader makes of them."""

import copy
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "book" / "coursework" / "source"

#: The steps of ``nbgrader generate_assignment`` that need no database.
STEPS = (
    preprocessors.CheckCellMetadata,
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
    preprocessors.CheckCellMetadata,
)
DELIMITER = re.compile(r"(BEGIN|END)\s*(SOLUTION|HIDDEN\s*TEST|MARK\s*SCHEME)", re.IGNORECASE)


@dataclass(frozen=True)
class Cell:
    """A cell of a problem set, in full and as the student gets it."""

    name: str
    kind: str  # "text", "given" (code), "answer" (code), "test" or "proof"
    points: float
    full: str
    released: str

    @property
    def hint(self) -> str:
        """What a student is told when only the hidden part of this test fails."""
        return " ".join(re.findall(r"^# Hint: (.*)", self.full, re.MULTILINE))


@dataclass(frozen=True)
class ProblemSet:
    name: str
    cells: tuple[Cell, ...]
    released: NotebookNode

    def of_kind(self, *kinds: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.kind in kinds]

    def proofs(self) -> list[tuple[Cell, Cell]]:
        """Each written answer, after the cell that asks for it."""
        return [pair for pair in pairwise(self.cells) if pair[1].kind == "proof"]

    def points(self, kind: str) -> float:
        return sum(cell.points for cell in self.of_kind(kind))


def names() -> list[str]:
    """The name of each problem set."""
    return sorted(path.stem for path in SOURCE.glob("*/*.ipynb") if path.stem == path.parent.name)


@cache
def load(name: str) -> ProblemSet:
    """The problem set of this name."""
    return from_source(name, nbformat.read(SOURCE / name / f"{name}.ipynb", as_version=4))


def from_source(name: str, source: NotebookNode) -> ProblemSet:
    """Make the student version, or raise ValueError if it might give something away."""
    released = copy.deepcopy(source)
    try:
        for step in STEPS:
            released, _ = step().preprocess(released, {})
    except (RuntimeError, nbformat.ValidationError) as error:
        raise ValueError(f"{name}: {error}") from None

    cells = []
    for number, (full, cell) in enumerate(zip(source.cells, released.cells, strict=True), 1):
        metadata = cell.metadata.get("nbgrader", {})
        if "grade_id" not in metadata or utils.is_task(cell):
            raise ValueError(f"{name}, cell {number}: make it an answer, a test or read-only")
        if stray := DELIMITER.search(cell.source):
            raise ValueError(f"{name}, cell {number}: nbgrader did not recognise {stray[0]!r}")
        cell.source = cell.source.rstrip()
        metadata["checksum"] = utils.compute_checksum(cell)
        points = metadata.get("points", 0)
        cells.append(Cell(metadata["grade_id"], _kind(cell), points, full.source, cell.source))
    return ProblemSet(name, tuple(cells), released)


def _kind(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return "proof" if utils.is_solution(cell) else "text"
    if utils.is_solution(cell):
        return "answer"
    return "test" if utils.is_grade(cell) else "given"
