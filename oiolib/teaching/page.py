"""Putting computed numbers and the library's source on a page of the book."""

import ast
import inspect
import textwrap
from typing import Any


def quote(name: str, value: Any, spec: str = ".2f") -> None:
    """Format a computed value, for the chapter's prose to cite as ``{glue:text}`name```."""
    from myst_nb import glue  # it loads Sphinx, which the other checks can do without

    glue(name, format(value, spec), display=False)


def show_source(obj: Any) -> None:
    """Display the source of a function, method or class, without its docstrings."""
    from IPython.display import Markdown, display

    source = textwrap.dedent(inspect.getsource(obj))
    hidden: set[int] = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            docstring = node.body[0]
            hidden.update(range(docstring.lineno, (docstring.end_lineno or 0) + 1))
    code = "\n".join(line for n, line in enumerate(source.splitlines(), 1) if n not in hidden)
    display(Markdown(f"```python\n{code}\n```"))
