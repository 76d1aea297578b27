"""Putting computed numbers and the library's source on a page of the book."""

import ast
import inspect
import textwrap
from typing import Any

from IPython.display import Markdown, display

#: MyST-NB keeps an output with this prefix for the prose, and leaves it off the page.
_GLUE = "application/papermill.record/"


def quote(name: str, value: Any, spec: str = ".2f") -> None:
    """Format a computed value, for the chapter's prose to cite by the role ``glue:text``.

    The site puts the value in the prose. Jupyter shows only the name there, so in Jupyter this
    also prints the name beside its value.
    """
    text = format(value, spec)
    bundle = {_GLUE + "text/plain": repr(text), "text/plain": f"{name}: {text}"}
    display(bundle, raw=True, metadata={"scrapbook": {"name": name, "mime_prefix": _GLUE}})


def show_source(obj: Any) -> None:
    """Display the source of a function, method or class, without its docstrings."""
    source = textwrap.dedent(inspect.getsource(obj))
    hidden: set[int] = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            docstring = node.body[0]
            hidden.update(range(docstring.lineno, (docstring.end_lineno or 0) + 1))
    code = "\n".join(line for n, line in enumerate(source.splitlines(), 1) if n not in hidden)
    display(Markdown(f"```python\n{code}\n```"))
