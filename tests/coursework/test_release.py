"""The student versions are whole, and give nothing away."""

import re

import nbformat
import problem_sets
import pytest
import release
from coursework.mocks import SETS, cell_of
from support.cells import BOOK

each_set = pytest.mark.parametrize("name", SETS)
SECRET = re.compile(r"### BEGIN (?:SOLUTION|HIDDEN TESTS)\n(.*?)### END", re.DOTALL)


def source(name):
    return nbformat.read(problem_sets.SOURCE / name / f"{name}.ipynb", as_version=4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    release.main(["--output", str(folder)])
    return folder


def test_it_writes_the_seven_sets_and_nothing_else(folder):
    assert sorted(path.name for path in folder.iterdir()) == [f"{name}.ipynb" for name in SETS]


@each_set
def test_no_solution_hidden_test_or_rubric_is_released(name, folder):
    released = nbformat.read(folder / f"{name}.ipynb", as_version=4)
    nbformat.validate(released)
    for full, cell in zip(source(name).cells, released.cells, strict=True):
        role = full.metadata.nbgrader
        if role.solution and full.cell_type == "markdown":
            assert cell.source == "YOUR ANSWER HERE"
        elif role.solution:
            signature = full.source.splitlines()[0]
            stub = "    # YOUR CODE HERE\n    raise NotImplementedError()"
            assert cell.source == f"{signature}\n{stub}"
        elif role.grade:
            assert SECRET.search(full.source) and "# Hint: " in full.source
            assert cell.source == full.source.split("### BEGIN HIDDEN TESTS")[0].rstrip()
        assert not cell.get("outputs")
    text = (folder / f"{name}.ipynb").read_text(encoding="utf-8")
    assert not re.search("BEGIN |Model answer|Rubric|Hint:", text)


@each_set
def test_a_set_has_each_kind_of_task_and_its_marks_add_up(name):
    problem_set = problem_sets.load(name)
    text = "\n".join(cell.full for cell in problem_set.of_kind("text"))
    tasks = re.findall(r"^## \d\. ([\w ]+): .* \((\d+) marks\)$", text, re.MULTILINE)
    assert {kind for kind, _ in tasks} == {"Implement", "Derive", "Build an opponent", "Prove"}
    earned = []
    for cell in problem_set.cells[2:]:
        earned += [0] * (cell.kind == "text")
        earned[-1] += cell.points
    assert earned == [int(marks) for _, marks in tasks]
    assert (problem_set.points("test"), problem_set.points("proof")) == (20, 10)
    (proof,) = problem_set.of_kind("proof")
    assert sum(map(int, re.findall(r"^\| (\d+) \|", proof.full, re.MULTILINE))) == 10
    assert not re.search(r"\{(ref|cite|glue)|:::|```\{", text + proof.full), "MyST needs a plug-in"


@each_set
def test_a_set_asks_for_no_function_that_its_chapter_defines(name):
    chapter = (BOOK / f"{name}.ipynb").read_text(encoding="utf-8")
    for cell in problem_sets.load(name).of_kind("answer"):
        assert f"def {cell.name}(" not in chapter


@pytest.mark.parametrize(
    "cell, old, new, message",
    [
        ("ledger", "### END SOLUTION", "", "no end solution"),
        ("test_ledger", "HIDDEN TESTS", "HIDDEN TEST", "did not recognise"),
        ("test_ledger", "BEGIN HIDDEN TESTS", "begin hidden tests", "did not recognise"),
        ("contraction_setup", "import sympy", "### BEGIN SOLUTION\n### END SOLUTION", "non-solu"),
    ],
)
def test_a_faulty_source_is_refused(cell, old, new, message):
    notebook = source("contraction")
    cell_of(notebook, cell).source = cell_of(notebook, cell).source.replace(old, new)
    with pytest.raises(ValueError, match=message):
        problem_sets.from_source("contraction", notebook)


def test_a_cell_with_no_role_is_refused():
    notebook = source("contraction")
    notebook.cells.append(nbformat.v4.new_code_cell("answer = 42"))
    with pytest.raises(ValueError, match="make it an answer, a test or read-only"):
        problem_sets.from_source("contraction", notebook)


def test_it_will_not_write_among_the_sources(tmp_path, monkeypatch):
    monkeypatch.setattr(problem_sets, "SOURCE", tmp_path.resolve())
    with pytest.raises(SystemExit, match="among the source notebooks"):
        release.main(["--output", str(tmp_path / "algorithm")])
