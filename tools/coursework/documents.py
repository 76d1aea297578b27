"""What people read after a run: each student's feedback, and the marker's notebook of proofs."""

import json
from pathlib import Path

from markbook import Entry, written_mark
from marking import Result
from problem_sets import ProblemSet


def feedback(result: Result, entry: Entry | None) -> str:
    """One student's feedback on one set. Of the source, it quotes only names, marks and hints."""
    problem_set, written = result.problem_set, written_mark(result, entry)
    lines = [f"{result.student}: {problem_set.name}", ""]
    lines.append(f"Automatic marks: {result.automatic:g} of {problem_set.points('test'):g}")
    lines += [f"  Note: {note}" for note in result.notes]
    for test in problem_set.of_kind("test"):
        if test.name in result.passed:
            lines.append(f"  {test.name}: {test.points:g} of {test.points:g}")
        elif test.name in result.failed:
            lines.append(f"  {test.name}: 0 of {test.points:g}, {result.failed[test.name]}")
    if written is None:
        lines += ["", "Written proof: not marked yet"]
    else:
        lines += ["", f"Written proof: {written:g} of {problem_set.points('proof'):g}"]
    if entry is not None and entry.comment:
        lines.append(f"  {entry.comment}")
    return "\n".join(lines) + "\n"


def write_proofs(path: Path, problem_set: ProblemSet, results: list[Result]) -> None:
    """Write the question, the model answer, the rubric and every proof, with no code to run."""
    texts: list[tuple[str, object]] = [(f"# Proofs for {problem_set.name}: for markers only", None)]
    texts += [(cell.full, None) for pair in problem_set.proofs() for cell in pair]
    for result in results:
        if result.problem_set.name == problem_set.name and result.work.proof:
            texts += [(f"---\n## `` {result.student} ``", None), *result.work.proof]
    cells = [
        {"cell_type": "markdown", "id": f"cell-{index}", "metadata": {}, "source": text}
        | ({"attachments": pictures} if _are_attachments(pictures) else {})
        for index, (text, pictures) in enumerate(texts)
    ]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def _are_attachments(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(item, dict) for item in value.values())
