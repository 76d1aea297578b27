"""The two tables that instructors keep. book/instructors.md states their formats.

Later releases must go on reading ``written.csv``, and may only add columns to ``marks.csv``.
"""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from marking import Result
from submissions import encoding_of, student_name

MARKS = "student,set,status,automatic,automatic_max,written,written_max,total,feedback"
WRITTEN = ["student", "set", "mark", "max", "comment"]
#: Text that starts with a letter, and that a spreadsheet would still take for a value.
VALUE = re.compile(
    r"(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.IGNORECASE
)


@dataclass(frozen=True)
class Entry:
    """A row of ``written.csv``. Its mark is None until someone enters it."""

    mark: float | None
    comment: str = ""


def as_text(text: str) -> str:
    """Put an apostrophe before anything that might be read as a number, a date or a formula."""
    return text if text[:1].isalpha() and not VALUE.match(text) else f"'{text}"


def written_mark(result: Result, entry: Entry | None) -> float | None:
    """The mark entered, or else 0 if there is no proof to mark, or else None."""
    if entry is not None and entry.mark is not None:
        return entry.mark
    return None if result.work.proof else 0


def write_marks(path: Path, results: list[Result], entries: dict[tuple[str, str], Entry]) -> None:
    """Write ``marks.csv`` afresh. The byte-order mark makes Excel read it as UTF-8."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(MARKS.split(","))
        for result in results:
            name, points = result.problem_set.name, result.problem_set.points
            written = written_mark(result, entries.get((result.student, name)))
            total = None if written is None else result.automatic + written
            marks = [result.automatic, points("test"), written, points("proof"), total]
            numbers = ["" if mark is None else f"{mark:g}" for mark in marks]
            writer.writerow(
                [as_text(result.student), name, result.status, *numbers, as_text(result.summary)]
            )


class WrittenMarks:
    """``written.csv``, as a spreadsheet may have saved it. Rows are only ever appended."""

    def __init__(self, path: Path, maximum: dict[str, float]) -> None:
        self._path, self._maximum = path, maximum
        self.entries: dict[tuple[str, str], Entry] = {}
        data = path.read_bytes() if path.exists() else b""
        self._encoding, self._delimiter, self._columns = encoding_of(data), ",", WRITTEN
        try:
            self._text = data.decode(self._encoding)
        except UnicodeDecodeError:
            raise ValueError(f"{path} is not UTF-8 text: save it as 'CSV UTF-8'") from None
        if self._text:
            self._parse(re.sub(r"\A\ufeff?(sep=.\r?(?=\n))?", "", self._text))

    def add_rows(self, results: list[Result]) -> None:
        """Append an empty row for each proof that has none, in the file's own dialect."""
        out = io.StringIO()
        writer = csv.DictWriter(
            out, self._columns, delimiter=self._delimiter, extrasaction="ignore"
        )
        if not self._text:
            out.write("\ufeff")
            writer.writeheader()
        start = out.tell()
        for result in results:
            name = result.problem_set.name
            if result.work.proof and (result.student, name) not in self.entries:
                row = {"student": as_text(result.student), "set": name}
                writer.writerow(row | {"max": f"{self._maximum[name]:g}"})
        if self._text and out.tell() == start:
            return
        gap = "\r\n" if self._text and self._text[-1] not in "\r\n" else ""
        with self._path.open("ab") as file:
            file.write((gap + out.getvalue()).encode(self._encoding))

    def _parse(self, text: str) -> None:
        for delimiter in ",;\t":
            self._delimiter = delimiter
            lines = io.StringIO(text, newline="")
            rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                for row in rows:
                    self._columns = [name.strip().lower() for name in row]
                    if {"student", "set", "mark"} <= set(self._columns):
                        break
                else:
                    continue
            except csv.Error:
                continue
            try:
                for row in rows:
                    self._read_row([value.strip() for value in row])
            except (csv.Error, ValueError) as error:
                raise ValueError(f"{self._path}, line {rows.line_num}: {error}") from None
            return
        raise ValueError(f"{self._path} needs a header with the columns student, set and mark")

    def _read_row(self, values: list[str]) -> None:
        if not any(values):
            return
        if any(values[len(self._columns) :]):
            raise ValueError(f"too many fields; put quotes round any that has {self._delimiter!r}")
        row = dict.fromkeys(WRITTEN, "") | dict(zip(self._columns, values, strict=False))
        student, name = student_name(row["student"].removeprefix("'")), row["set"].lower()
        if name not in self._maximum:
            raise ValueError(f"{row['set']!r} is not one of the sets {', '.join(self._maximum)}")
        if (student, name) in self.entries:
            raise ValueError(f"a second row for {student} and {name}; keep one")
        most = self._maximum[name]
        mark = _number(row["mark"], most, "mark") if row["mark"] else None
        if row["max"] and _number(row["max"], most, "max") != most:  # as when 7,5 is not quoted
            raise ValueError(f"max is {row['max']!r}, and should be {most:g}; write 7.5 for 7,5")
        self.entries[student, name] = Entry(mark, row["comment"])


def _number(text: str, most: float, column: str) -> float:
    if not re.fullmatch(r"\d*[.,]?\d+", text) or float(text.replace(",", ".")) > most:
        raise ValueError(f"{column} is {text!r}, and should be a number from 0 to {most:g}")
    return float(text.replace(",", "."))
