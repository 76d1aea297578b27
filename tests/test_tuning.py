import math

import pytest

import oiolib as oio


def test_the_papers_constants():
    tuning = oio.tuning.paper(4, radius=3)
    assert tuning.alpha == pytest.approx(math.sqrt(3) / 8)
    assert tuning.tau == pytest.approx(1 / 24)
    assert tuning.bound == pytest.approx(72 * math.sqrt(3))
    assert tuning.rank == 4


@pytest.mark.parametrize(
    "tuning, alpha, bound",
    [
        (oio.tuning.corrupted(4, 0, radius=3), math.sqrt(3) / 16, 96 * math.sqrt(3)),
        (oio.tuning.corrupted(4, 100, radius=3), 0.03, 96 * math.sqrt(3) + 600),
        (oio.tuning.sharp(4, radius=3), math.sqrt(3) / 4, 36 * math.sqrt(3)),
        (oio.tuning.sharp(4, radius=3, corruption=1), math.sqrt(3) / 8, 48 * math.sqrt(3) + 6),
        (oio.tuning.sharp(4, radius=3, corruption=100), 0.03, 48 * math.sqrt(3) + 600),
    ],
)
def test_the_corrupted_and_sharp_constants(tuning, alpha, bound):
    assert (tuning.alpha, tuning.bound, tuning.rank) == pytest.approx((alpha, bound, 4))
    assert tuning.alpha / tuning.tau == pytest.approx(3 * math.sqrt(3))


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, None])
@pytest.mark.parametrize("make", [oio.tuning.corrupted, oio.tuning.sharp])
def test_a_bad_corruption_is_named(make, bad):
    with pytest.raises((TypeError, ValueError), match="^corruption "):
        make(2, corruption=bad)


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf, 1j, "1", None, True, [1]])
def test_bad_parameters_are_named(bad):
    for name, make in {
        "alpha": lambda: oio.Tuning(bad, 1),
        "tau": lambda: oio.Tuning(1, bad),
        "radius": lambda: oio.tuning.paper(2, bad),
        "dim": lambda: oio.tuning.paper(bad),
    }.items():
        with pytest.raises((TypeError, ValueError), match=f"^{name} "):
            make()


def test_a_tau_that_would_destroy_the_factor_is_refused():
    with pytest.raises(ValueError, match="tau must be at most"):
        oio.Tuning(1, 1e40)
