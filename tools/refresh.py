"""Execute notebooks and store their text outputs: ``python tools/refresh.py [stem ...]``.

Figures are left out, so that diffs stay readable and no figure can go stale: the site's build
draws them. So is the output of a cell tagged ``nbval-ignore-output``, such as a timing.
"""

import sys

import nbformat
from execute import BOOK, execute_all

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"},
}


def keep_text(notebook: nbformat.NotebookNode) -> None:
    """Drop the outputs that are not stored, and the metadata that varies between machines."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        if "nbval-ignore-output" in cell.metadata.get("tags", []):
            cell.outputs = []
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {k: v for k, v in output.data.items() if not k.startswith("image/")}


if __name__ == "__main__":
    paths = [BOOK / f"{stem}.ipynb" for stem in sys.argv[1:]] or list(BOOK.glob("*.ipynb"))
    if missing := [path.name for path in paths if not path.exists()]:
        sys.exit(f"no such notebook in book/: {', '.join(missing)}")
    for path, notebook in execute_all(paths):
        keep_text(notebook)
        nbformat.write(notebook, path)
