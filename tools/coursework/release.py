"""Write the student versions of the problem sets: ``make coursework``."""

import argparse
import sys
from pathlib import Path

import nbformat
import problem_sets


def release(folder: Path) -> list[Path]:
    """Write every student version in `folder`, or none if one of the sources is faulty."""
    sets = [problem_sets.load(name) for name in problem_sets.names()]
    if folder.resolve().is_relative_to(problem_sets.SOURCE):
        raise ValueError(f"{folder} is among the source notebooks: choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{problem_set.name}.ipynb" for problem_set in sets]
    for problem_set, path in zip(sets, paths, strict=True):
        nbformat.write(problem_set.released, path)
    return paths


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Write the student versions of the problem sets.")
    default = problem_sets.ROOT / "_build" / "coursework"
    parser.add_argument("--output", type=Path, default=default, help="default: _build/coursework")
    try:
        for path in release(parser.parse_args(arguments).output):
            print(f"wrote {path}")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
