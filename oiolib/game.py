"""The cutting-plane game: one loop that plays it, and the record that it leaves."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from oiolib._inputs import Array, count, direction, length
from oiolib.learners.protocol import require_learner
from oiolib.oracles.base import ROUNDING, IllegalResponse, Oracle


class Trace:
    r"""The record of a game, with one entry for each round, taken before that round's update.

    Attributes
    ----------
    losses
        The losses :math:`r_t = \langle w^* - p_t, v_t\rangle`. A lie has a negative one.
    hidden
        The hidden point, as it stood at the end.
    records
        An array for each function that `play` was asked to record, under the same name.
    """

    def __init__(
        self, losses: Array, hidden: Array, kept: dict[str, Array], records: dict[str, Array]
    ) -> None:
        self.losses, self.hidden, self.records, self._kept = losses, hidden, records, kept

    def __len__(self) -> int:
        return len(self.losses)

    def __repr__(self) -> str:
        return f"<Trace of {len(self)} rounds, regret {self.regret:.3g}>"

    @property
    def regret(self) -> float:
        r"""The regret :math:`\sum_t (r_t)_+`. A lie earns the learner no credit."""
        return float(np.maximum(self.losses, 0.0).sum())

    @property
    def cumulative_regret(self) -> Array:
        """The regret after each round."""
        return np.maximum(self.losses, 0.0).cumsum()

    @property
    def corruption(self) -> float:
        r"""The size :math:`\sum_t (r_t)_-` of the lies that were told."""
        return float(np.maximum(-self.losses, 0.0).sum())

    @property
    def queries(self) -> Array:
        """The queries :math:`p_t`, as rows. Needs ``vectors=True``."""
        return self._optional("queries", "vectors")

    @property
    def responses(self) -> Array:
        """The unit responses :math:`v_t`, as rows. Needs ``vectors=True``."""
        return self._optional("responses", "vectors")

    @property
    def metrics(self) -> Array:
        """The matrices :math:`H_t`, of shape (rounds, dim, dim). Needs ``metrics=True``."""
        return self._optional("metrics", "metrics")

    def _optional(self, name: str, option: str) -> Array:
        if name not in self._kept:
            raise AttributeError(f"the {name} were not kept: call play(..., {option}=True)")
        return self._kept[name]


def play(
    learner: Any,
    oracle: Oracle,
    rounds: int,
    *,
    vectors: bool = False,
    metrics: bool = False,
    record: Mapping[str, Callable[[Any, Array], Any]] | None = None,
    progress: bool = False,
) -> Trace:
    """Play the cutting-plane game, and return its trace.

    The learner and the oracle are changed in place, so a second call continues the game. The
    trace holds one number for each round, unless more is asked for.

    Parameters
    ----------
    learner
        Any `Learner`. If it has ``needs_loss = True``, it is told each loss.
    oracle
        Any `Oracle`. Its responses are scaled to unit length.
    rounds
        How many rounds to play.
    vectors
        Keep the queries and the responses.
    metrics
        Keep the learner's metric in each round, as a dense matrix.
    record
        Functions ``f(learner, v)``, by name, to evaluate before each update.
    progress
        Show a progress bar. This needs tqdm.

    Raises
    ------
    IllegalResponse
        If a response has no direction, or lies by more than the oracle's budget. The learner never
        sees it, and the error's ``trace`` has the rounds before it. Also at the end, if the
        oracle's final hidden point does not account for the total of the losses.

    Examples
    --------
    >>> import oiolib as oio
    >>> play(oio.VariableMetric(2), oio.oracles.Greedy([0.6, 0.8]), 1000)
    <Trace of 1000 rounds, regret 7.81>
    """
    rounds = count(rounds, "rounds", minimum=0)
    _require_players(learner, oracle, metrics)
    dim, needs_loss = learner.dim, getattr(learner, "needs_loss", False)
    losses = np.empty(rounds)
    kept = {name: np.empty((rounds, dim)) for name in ("queries", "responses") if vectors}
    if metrics:
        kept["metrics"] = np.empty((rounds, dim, dim))
    record = {} if record is None else record
    if not (isinstance(record, Mapping) and all(map(callable, record.values()))):
        raise TypeError(f"record must map names to functions f(learner, v), got {record!r:.60}")
    records: dict[str, list[Any]] = {name: [] for name in record}

    def trace(played: int) -> Trace:
        return Trace(
            losses[:played],
            oracle.hidden.copy(),
            {name: array[:played] for name, array in kept.items()},
            {name: np.array(values) for name, values in records.items()},
        )

    pull, claimed = np.zeros(dim), 0.0  # Σv, and Σ⟨w*, v⟩ with w* as it stood in each round
    played = 0
    try:
        for t in _progress_bar(rounds) if progress else range(rounds):
            p = learner.query()
            v = _unit_response(oracle.respond(p.copy(), learner), dim)
            losses[t] = loss = oracle.account(p, v)
            pull += v
            claimed += float(oracle.hidden @ v)
            if vectors:
                kept["queries"][t], kept["responses"][t] = p, v
            if metrics:
                kept["metrics"][t] = learner.metric.matrix()
            for name, function in record.items():
                records[name].append(function(learner, v))
            if needs_loss:
                learner.update(v, loss)
            else:
                learner.update(v)
            played += 1
        if abs(oracle.hidden @ pull - claimed) > 1e3 * ROUNDING * rounds * length(oracle.hidden):
            raise IllegalResponse("the oracle moved its hidden point along an earlier response")
    except IllegalResponse as error:
        if played < rounds:
            error.args = (f"round {played + 1}: {error}",)
        error.trace = trace(played)
        raise
    return trace(rounds)


def _require_players(learner: Any, oracle: Any, metrics: bool) -> None:
    require_learner(learner)
    if not isinstance(oracle, Oracle):
        raise TypeError(f"oracle must be an instance of oracles.Oracle, got {oracle!r}")
    if oracle.dim != learner.dim:
        raise ValueError(f"the oracle has dimension {oracle.dim}, the learner {learner.dim}")
    if metrics and not hasattr(learner, "metric"):
        raise ValueError(f"metrics=True, but {type(learner).__name__} keeps no metric")


def _unit_response(response: Any, dim: int) -> Array:
    try:
        return direction(response, dim, "response")
    except (TypeError, ValueError) as error:
        raise IllegalResponse(str(error)) from None


def _progress_bar(rounds: int) -> Iterable[int]:
    try:
        from tqdm import trange
    except ImportError:
        raise ImportError("progress=True needs tqdm: pip install tqdm") from None
    return trange(rounds, unit="round")
