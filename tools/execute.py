"""Execute every notebook, side by side, for the site's build: ``python tools/execute.py``.

Jupyter Book would run them one at a time. It takes the results from its cache instead, and this
script fills that cache anew each time, so no output outlives a change to the library.
"""

import shutil
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
BOOK, CACHE = ROOT / "book", ROOT / "_build" / ".jupyter_cache"


def executed(path: Path) -> nbformat.NotebookNode:
    """The notebook at `path` with all its outputs, from a fresh kernel."""
    notebook = nbformat.read(path, as_version=4)
    try:
        NotebookClient(
            notebook,
            timeout=600,
            record_timing=False,
            coalesce_streams=True,
            extra_arguments=["--IPKernelApp.log_level=ERROR"],
            resources={"metadata": {"path": path.parent}},
        ).execute()
    except Exception as error:
        raise RuntimeError(f"{path.name} failed:\n{error}") from None
    return notebook


def execute_all(paths: list[Path]) -> Iterator[tuple[Path, nbformat.NotebookNode]]:
    """Each path with its executed notebook. Long ones start first, so that all end together."""
    paths = sorted(paths, key=lambda path: (path.stem != "rivals", -path.stat().st_size))
    with ProcessPoolExecutor() as pool:
        for path, notebook in zip(paths, pool.map(executed, paths), strict=True):
            print(f"executed {path.name}", flush=True)
            yield path, notebook


if __name__ == "__main__":
    shutil.rmtree(CACHE, ignore_errors=True)
    cache = get_cache(CACHE)
    for path, notebook in execute_all(list(BOOK.glob("*.ipynb"))):
        cache.cache_notebook_bundle(CacheBundleIn(notebook, str(path)))
