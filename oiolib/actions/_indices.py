"""The check on a decision that is given as row numbers."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]


def indices(value: Iterable[int], size: int, name: str) -> Indices:
    """A new vector of whole numbers from 0 to ``size - 1``. It may be empty."""
    try:
        array = np.array(value if isinstance(value, np.ndarray) else list(value))
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be integers, the row numbers of features, got {value!r:.60}")
    if (outside := array[(array < 0) | (array >= size)]).size:
        raise ValueError(f"{name} holds {outside[0]}, but features has rows 0 to {size - 1}")
    return array.astype(np.intp)
