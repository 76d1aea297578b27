"""Mark a folder of submissions: ``make grade SUBMISSIONS=folder``.

This runs the students' code with your own rights. Read book/instructors.md first.
"""

import argparse
import math
import sys
from pathlib import Path

import documents
import markbook
import problem_sets
import submissions
from marking import Result, mark
from timed_kernel import Limits


def grade(folder: Path, output: Path, limits: Limits) -> list[Result]:
    """Mark each set that anyone in `folder` has handed in, and write the results in `output`."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    if output.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"the output, {output}, must be outside the folder of submissions")
    every_set = [problem_sets.load(name) for name in problem_sets.names()]
    found, warnings = submissions.find(folder, problem_sets.names())
    sets = [s for s in every_set if any(s.name in files for files in found.values())]
    if not sets:
        example = folder / "STUDENT" / f"{every_set[0].name}.ipynb"
        raise ValueError("\n".join([f"found no submission, such as {example}", *warnings]))

    # Read the entered marks now, to stop early on a slip, and again later, in case of new ones.
    maximum = {s.name: s.points("proof") for s in every_set}
    markbook.WrittenMarks(output / "written.csv", maximum)
    (output / "proofs").mkdir(parents=True, exist_ok=True)

    results = []
    for problem_set in sets:
        for student, files in found.items():
            results.append(mark(student, problem_set, files.get(problem_set.name, []), limits))
            print(_line(results[-1]), flush=True)
        documents.write_proofs(
            output / "proofs" / f"{problem_set.name}.ipynb", problem_set, results
        )

    written = markbook.WrittenMarks(output / "written.csv", maximum)
    written.add_rows(results)
    markbook.write_marks(output / "marks.csv", results, written.entries)
    unused, waiting = dict(written.entries), 0
    for result in results:
        entry = unused.pop((result.student, result.problem_set.name), None)
        waiting += markbook.written_mark(result, entry) is None
        path = output / "feedback" / result.student / f"{result.problem_set.name}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(documents.feedback(result, entry), encoding="utf-8")

    for (student, name), entry in unused.items():
        if entry.mark is not None:
            warnings.append(f"written.csv has a mark for {student}, {name}, but no such submission")
    closing = [*warnings, f"Proofs still to mark: {waiting}"]
    report = "\n".join([*map(_line, results), *closing]) + "\n"
    (output / "report.txt").write_text(report, encoding="utf-8")
    print(*closing, f"The marks and the feedback are in {output}", sep="\n")
    return results


def _line(result: Result) -> str:
    marks = f"{result.automatic:g}/{result.problem_set.points('test'):g}"
    return (
        f"{result.student}, {result.problem_set.name}: {marks} [{result.status}] {result.summary}"
    )


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Mark submissions. This runs the students' code.")
    add = parser.add_argument
    add("folder", help="holds a folder for each student, with notebooks such as algorithm.ipynb")
    add("--output", type=Path, help="default: FOLDER-marks, beside the folder")
    add("--seconds", type=positive, default=Limits.seconds, help="for a cell (%(default)s)")
    add("--megabytes", type=positive, default=Limits.megabytes, help="for a kernel (%(default)s)")
    options = parser.parse_args(arguments)
    if not options.folder:
        parser.error("name the folder: make grade SUBMISSIONS=folder")
    folder = Path(options.folder).expanduser().resolve()
    output = options.output or folder.parent / f"{folder.name}-marks"
    try:
        grade(folder, output, Limits(options.seconds, options.megabytes))
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    main()
