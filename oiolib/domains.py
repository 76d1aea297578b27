"""Convex sets that a learner's query can be kept in, with projections in the learner's metric."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import lstsq, svd
from scipy.optimize import brentq, nnls

from oiolib._inputs import Array, direction, finite, length, positive, real_array, vector
from oiolib.metric import Metric

__all__ = ["Ball", "Box", "Domain"]


class Domain(ABC):
    """A closed convex set. Subclass it to keep a learner in a set of your own."""

    @abstractmethod
    def project(self, point: ArrayLike, metric: Metric | None = None) -> Array:
        """Return the point of the set nearest `point` in `metric`, or else in Euclidean norm."""

    def nonzero_point(self, dim: int) -> Array:
        """Return a nonzero point of the set, to stand in as the estimate while the query is 0."""
        diagonal = np.full(dim, dim**-0.5)
        point = max((self.project(diagonal), self.project(-diagonal)), key=np.count_nonzero)
        if not point.any():
            raise ValueError(f"found no objective but 0 in the domain {self!r}")
        return point


class Box(Domain):
    """The points with ``lower <= x <= upper``. Each bound is a number or a vector.

    Examples
    --------
    >>> Box(upper=0).project([2.0, -3.0])
    array([ 0., -3.])
    """

    def __init__(self, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> None:
        low, high = _number_or_vector(lower, "lower"), _number_or_vector(upper, "upper")
        if low.ndim and high.ndim and low.size != high.size:
            raise ValueError(f"lower has {low.size} entries, but upper has {high.size}")
        if np.any((low > high) | (low == math.inf) | (high == -math.inf)):
            raise ValueError(f"the box is empty: no point lies between lower={low}, upper={high}")
        self.lower, self.upper = (bound.copy() for bound in np.broadcast_arrays(low, high))

    def __repr__(self) -> str:
        return f"Box({self.lower.tolist()}, {self.upper.tolist()})"

    def project(self, point: ArrayLike, metric: Metric | None = None) -> Array:
        """Return the nearest point of the box. In a metric, this is not a matter of clipping."""
        y = _fitting_point(point, self.lower, metric)
        nearest = np.clip(y, self.lower, self.upper)
        if metric is None or np.array_equal(nearest, y):
            return nearest
        # With x = y + Sa, the task is the shortest a that satisfies some linear inequalities.
        # Faces join as they are violated, so distant and infinite bounds never enter a solve.
        factor, dim = metric.factor(), y.size
        bounds = np.concatenate([np.broadcast_to(b, dim) for b in (self.lower, self.upper)])
        sign, axis = np.repeat([1.0, -1.0], dim), np.tile(np.arange(dim), 2)
        x, faces = y, np.zeros(2 * dim, dtype=bool)
        while (violated := (sign * x[axis] < sign * bounds) & ~faces).any():
            faces |= violated
            f = np.flatnonzero(faces)
            a, binding = _least_distance(
                sign[f, None] * factor[axis[f]], sign[f] * (bounds[f] - y[axis[f]])
            )
            x = y + factor @ a
            x[axis[f[binding]]] = bounds[f[binding]]
        return np.clip(x, self.lower, self.upper)


class Ball(Domain):
    """The points within `radius` of `center`, in Euclidean norm.

    Examples
    --------
    >>> Ball(5.0).project([6.0, 8.0])
    array([3., 4.])
    """

    def __init__(self, radius: float = 1.0, center: ArrayLike = 0.0) -> None:
        self.radius = positive(radius, "radius")
        self.center = finite(_number_or_vector(center, "center"), "center")

    def __repr__(self) -> str:
        return f"Ball({self.radius}, {self.center.tolist()})"

    def project(self, point: ArrayLike, metric: Metric | None = None) -> Array:
        """Return the nearest point of the ball. In a metric this takes :math:`O(d^3)` time."""
        y = _fitting_point(point, self.center, metric)
        offset = y - self.center
        excess = length(offset) / self.radius - 1.0
        if excess <= 0:
            return y
        if metric is not None:
            # The answer is (I + λH⁻¹)⁻¹ offset, for the λ > 0 that puts it on the sphere.
            basis, sigma, _ = svd(metric.factor(), check_finite=False)
            coordinates, mu = basis.T @ offset / self.radius, sigma**2

            def shrunk(log_lambda: float) -> Array:
                return coordinates / (1.0 + math.exp(log_lambda) * mu)

            # Within rounding of the sphere, the two ends may not differ in sign.
            low, high = math.log(excess / mu[0] / 2), math.log(2 * excess / mu[-1])
            if length(shrunk(low)) > 1 > length(shrunk(high)):
                root = brentq(lambda t: length(shrunk(t)) - 1, low, high, xtol=1e-14)
                offset = basis @ shrunk(root)
        return self.center + self.radius * direction(offset, y.size)


def _least_distance(normals: Array, levels: Array) -> tuple[Array, NDArray[np.intp]]:
    """The shortest a with ``normals @ a >= levels``, and the indices of the rows that bind.

    One non-negative least-squares solve finds those rows (Lawson and Hanson's reduction).
    """
    sizes = np.linalg.norm(normals, axis=1)
    normals, levels = normals / sizes[:, None], levels / sizes
    target = np.append(np.zeros(normals.shape[1]), 1.0)
    scale = levels.max()
    system = np.vstack([normals.T, levels / scale])
    binding = np.flatnonzero(nnls(system, target, maxiter=30 * len(levels))[0])
    return scale * lstsq(normals[binding], levels[binding] / scale)[0], binding


def _number_or_vector(value: ArrayLike, name: str) -> Array:
    array = real_array(value, name)
    if array.ndim > 1 or array.size == 0:
        raise ValueError(f"{name} must be a number or a vector, got shape {array.shape}")
    if np.isnan(array).any():
        raise ValueError(f"{name} contains NaN")
    return array


def _fitting_point(point: ArrayLike, parameter: Array, metric: Metric | None) -> Array:
    """The point as a vector, once its dimension agrees with the domain's and the metric's."""
    y = vector(point, None if metric is None else metric.dim, "point")
    if parameter.ndim and parameter.size != y.size:
        raise ValueError(f"the domain has dimension {parameter.size}, where {y.size} is needed")
    return y
