"""Execute notebooks and store their text outputs: ``python tools/refresh.py [stem ...]``.

Figures are left out, so that diffs stay readable and no figure can go stale: the site's build
draws them. So is the output of a cell tagged ``nbval-ignore-output``, such as a timing.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient

BOOK = Path(__file__).resolve().parent.parent / "book"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"},
}


def executed(path: Path) -> nbformat.NotebookNode:
    """The notebook at `path` with all its outputs, from a fresh kernel."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    return notebook


def keep_text(notebook: nbformat.NotebookNode) -> None:
    """Drop the outputs that are not stored."""
    for cell in notebook.cells:
        if "nbval-ignore-output" in cell.metadata.get("tags", []):
            cell.outputs = []
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if not k.startswith("image/")}


def refresh(path: Path) -> str:
    """Rewrite one notebook. If a cell fails, the file is left as it was."""
    notebook = executed(path)
    keep_text(notebook)
    nbformat.write(notebook, path)
    return f"refreshed {path.name}"


if __name__ == "__main__":
    paths = [BOOK / f"{stem}.ipynb" for stem in sys.argv[1:]] or sorted(BOOK.glob("*.ipynb"))
    if missing := [path.name for path in paths if not path.exists()]:
        sys.exit(f"no such notebook in book/: {', '.join(missing)}")
    with ProcessPoolExecutor() as pool:
        for message in pool.map(refresh, paths):
            print(message)
