"""Find the notebooks in a folder of submissions, and read the students' work out of them."""

import codecs
import json
import os
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from problem_sets import ProblemSet

MAX_MEGABYTES = 100


class Unreadable(Exception):
    """A submission cannot be marked. The message is for the student."""


@dataclass
class Work:
    """What a student wrote. Each dictionary's keys are the names of the set's cells."""

    #: The code of each answer cell.
    answers: dict[str, list[str]] = field(default_factory=dict)
    #: The code cells added after each cell, with their positions. Those at the top are under "".
    added: dict[str, list[tuple[int, str]]] = field(default_factory=dict)
    #: The text of the written answers, and the pictures pasted into them.
    proof: list[tuple[str, Any]] = field(default_factory=list)


def student_name(text: str) -> str:
    """One spelling for a name: accents composed, no space at the ends, and nothing unprintable."""
    text = unicodedata.normalize("NFC", text).strip()
    unsafe = ("Cc", "Cs")  # control characters, and bytes of a file name that are not UTF-8
    return "".join(f"%{ord(c) % 256:02X}" if unicodedata.category(c) in unsafe else c for c in text)


def encoding_of(data: bytes) -> str:
    """UTF-8, unless a byte-order mark says UTF-16."""
    marks = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
    return marks.get(data[:2], "utf-8")


def find(folder: Path, sets: list[str]) -> tuple[dict[str, dict[str, list[Path]]], list[str]]:
    """Each student's files for each set, and a line for each file that was passed over."""
    found: dict[str, dict[str, list[Path]]] = {}
    ignored = []

    def ignore(path: Path, reason: str) -> None:
        ignored.append(f"ignored {student_name(str(path.relative_to(folder)))}: {reason}")

    for entry in sorted(folder.iterdir()):
        if _is_clutter(entry.name):
            continue
        if not entry.is_dir():
            ignore(entry, "it is not in a student's folder")
            continue
        files = found.setdefault(student_name(entry.name), defaultdict(list))
        for parent, folders, names in os.walk(entry):
            folders[:] = sorted(name for name in folders if not _is_clutter(name))
            for path in (Path(parent, name) for name in sorted(names) if not _is_clutter(name)):
                if path.suffix.lower() == ".ipynb" and path.stem.lower() in sets:
                    files[path.stem.lower()].append(path)
                else:
                    ignore(path, "its name is not that of a problem set")
    return dict(sorted(found.items(), key=lambda item: item[0].casefold())), ignored


def read(path: Path, problem_set: ProblemSet) -> Work:
    """The student's own cells. The tests, the marks and the kernel's name are not taken."""
    known = {cell.name: cell for cell in problem_set.cells}
    # Text counts as a proof in the proof's own cell, and in cells added just before or after it.
    near_proof = {cell.name for pair in problem_set.proofs() for cell in pair}
    stubs = {""} | {cell.released for cell in problem_set.of_kind("proof")}
    work, last = Work(), ""
    for position, cell in enumerate(_cells(path), 1):
        text, name = _text(cell, position), _name(cell)
        if name in known:
            last, kind = name, known[name].kind
        else:
            kind = "added code" if cell.get("cell_type") == "code" else "added text"
        if kind == "answer":
            work.answers.setdefault(name, []).append(text)
        elif kind == "added code":
            work.added.setdefault(last, []).append((position, text))
        elif kind in ("proof", "added text") and last in near_proof and text.strip() not in stubs:
            work.proof.append((text, cell.get("attachments")))
    if not last:
        raise Unreadable(f"it has none of the cells of the set {problem_set.name}")
    return work


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def _cells(path: Path) -> list[Any]:
    try:
        if not path.is_file():
            raise Unreadable("it is not a regular file")
        if path.stat().st_size > 1e6 * MAX_MEGABYTES:
            raise Unreadable(f"it is over {MAX_MEGABYTES} MB; clear its outputs")
        data = path.read_bytes()
        notebook = json.loads(data.decode(encoding_of(data)).removeprefix("\ufeff"))
    except OSError as error:
        raise Unreadable(f"it cannot be read ({error.strerror})") from None
    except UnicodeDecodeError:
        raise Unreadable("it is not UTF-8 text; save it again from Jupyter") from None
    except json.JSONDecodeError as error:
        raise Unreadable(f"it is not JSON (line {error.lineno}: {error.msg})") from None
    except (RecursionError, ValueError):
        raise Unreadable("its JSON is not that of a notebook") from None
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells"), list):
        raise Unreadable("it has no list of cells")
    return notebook["cells"]


def _text(cell: Any, position: int) -> str:
    try:
        text = "".join(cell["source"])
    except (KeyError, TypeError):
        raise Unreadable(f"cell {position} has no text") from None
    return text.replace("\r\n", "\n").encode(errors="replace").decode()


def _name(cell: dict[str, Any]) -> str:
    """A cell's name for nbgrader, or its id if an editor has dropped the metadata."""
    try:
        return str(cell["metadata"]["nbgrader"]["grade_id"])
    except (KeyError, TypeError):
        return str(cell.get("id"))
