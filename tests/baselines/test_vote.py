"""The multiscale vote."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import oiolib as oio
from oiolib.baselines import MultiscaleVote
from oiolib.baselines.multiscale_vote import _net
from oiolib.teaching import unit_vectors

MENU = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 0.5]])


def shortfalls(vote, hidden, menus):
    found = []
    for menu in menus:
        vote.recommend(menu)
        found.append(hidden @ vote.observe(menu[np.argmax(menu @ hidden)]))
    return np.array(found)


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
def test_a_net_is_as_fine_as_its_scale_asks(dim):
    vote = MultiscaleVote(dim, 1)
    net = _net(dim, vote._side(1))
    assert len(net) == vote.tests_at(1)
    nearest = min((net @ w).max() for w in unit_vectors(200, dim, rng=0))
    assert 2 - 2 * nearest <= 2.0**-8


@pytest.mark.parametrize("dim, scales", [(1, 3), (2, 8), (3, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_costly_rounds_are_few_and_the_total_weight_never_grows(dim, scales, seed):
    vote, hidden = MultiscaleVote(dim, scales), unit_vectors(dim, rng=seed)
    losses, totals = [], [vote._weights.sum()]
    for menu in unit_vectors(500, 4, dim, rng=seed + 10):
        losses.extend(shortfalls(vote, hidden, [menu]))
        totals.append(vote._weights.sum())
    assert totals[0] <= 1 and np.diff(totals).max() <= 1e-12
    for j in range(1, scales + 1):
        assert np.sum(np.array(losses) > 2.0**-j) <= j + np.log2(vote.tests_at(j))


def test_a_test_that_tells_the_two_actions_apart_is_doubled():
    vote = MultiscaleVote(1, 1)  # two tests, +1 and -1, of weight 1/4
    vote.recommend([[1.0], [-1.0]])
    assert_array_equal(vote.observe([-1.0]), [-2.0])
    assert_array_equal(vote._weights, [0.5])


def test_it_is_improper():
    # The last action is best for no objective, yet every test tolerates it.
    vote = MultiscaleVote(2, 1)
    menu = np.vstack([0.2 * np.eye(2), -0.2 * np.eye(2), [[0.0, 0.0]]])
    assert_array_equal(vote.recommend(menu), [0, 0])
    with pytest.raises(TypeError, match="lacks query, update"):
        oio.InverseLearner(vote)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_carry_on_bit_for_bit(clone):
    vote, hidden, menus = MultiscaleVote(2, 5), np.array([0.6, 0.8]), unit_vectors(60, 3, 2, rng=0)
    shortfalls(vote, hidden, menus[:5])
    twin = clone(vote)
    assert_array_equal(shortfalls(vote, hidden, menus), shortfalls(twin, hidden, menus))


def test_an_erring_expert_may_drop_every_test():
    vote = MultiscaleVote(2, 2)
    for row in (0, 1, 2, 0, 1):
        vote.recommend(MENU)
        vote.observe(MENU[row])
    assert_array_equal(vote.recommend(MENU[::-1]), MENU[2])


@pytest.mark.parametrize(
    "call, argument, cause",
    [
        ("recommend", 2 * MENU, "^actions must lie in the unit ball"),
        ("recommend", 1e200 * MENU, "^actions must lie in the unit ball"),
        ("recommend", np.empty((0, 2)), "^actions is empty"),
        ("recommend", [[np.nan, 0]], "^actions .*NaN"),
        ("observe", [0.0, 1.0], "^action must be a row"),
        ("observe", [1.0], "^action .*shape"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, argument, cause):
    vote = MultiscaleVote(2, 3)
    vote.recommend(MENU)
    before = pickle.dumps(vote)
    with pytest.raises(ValueError, match=cause):
        getattr(vote, call)(argument)
    assert pickle.dumps(vote) == before


def test_it_observes_only_after_it_has_recommended():
    with pytest.raises(ValueError, match="call recommend"):
        MultiscaleVote(2, 1).observe(MENU[0])


@pytest.mark.parametrize("dim, scales", [(2, 14), (3, 5), (4, 2)])
def test_it_serves_up_to_its_stated_limits_and_refuses_past_them(dim, scales):
    assert MultiscaleVote(dim, scales).scales == scales
    with pytest.raises(ValueError, match="^scales=.* tests"):
        MultiscaleVote(dim, scales + 1)


@pytest.mark.parametrize(
    "dim, scales, name", [(5, 1, "dim"), (2, 0, "scales"), (2, 10**9, "scales")]
)
def test_a_bad_size_is_refused_at_once(dim, scales, name):
    with pytest.raises(ValueError, match=f"^{name}"):
        MultiscaleVote(dim, scales)
