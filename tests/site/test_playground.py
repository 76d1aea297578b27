"""The playground, driven as a reader would drive it, agrees with the library."""

import numpy as np
import pytest
from playwright.sync_api import expect

import oiolib as oio
from oiolib.teaching.runs import audit
from tests.site.browsing import DESKTOP, PHONE, tab, visit

PAPER, BOLD = oio.tuning.paper(2), oio.Tuning(1, 1)


def unit(degrees):
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


START = 0.9 * unit(40)


class Plain(oio.VariableMetric):
    """VM without self-normalization."""

    def update(self, v):
        _, u = self.metric.whiten(v)
        self._p += self.tuning.alpha * self.metric.stretch(u, self.tuning.tau)


class Scripted(oio.oracles.Oracle):
    def __init__(self, hidden, angles, *, flip=False):
        super().__init__(hidden)
        self.angles, self.flip = iter(angles), flip

    def respond(self, query, learner):
        v = unit(next(self.angles))
        return self.honest(v, query) if self.flip else v


@pytest.fixture(scope="module")
def tabs(browser, site):
    base, faults = f"{site.as_uri()}/", []
    with (
        tab(browser, base, faults, **DESKTOP) as desk,
        tab(browser, base, faults, **PHONE) as phone,
    ):
        for page in (desk, phone):
            visit(page, f"{base}book/algorithm.html")
        yield {"mouse": desk, "touch": phone}
    assert not faults


def fresh(page):
    page.get_by_label("Hidden point's distance").fill("0.9")
    page.get_by_label("Hidden point's angle").fill("40")
    page.get_by_label("Self-normalization").check()
    press(page, "The paper's tuning")
    return page


@pytest.fixture
def page(tabs):
    return fresh(tabs["mouse"])


def press(page, name):
    page.locator(".playground").get_by_role("button", name=name).click()


def respond(page, angles):
    for angle in angles:
        page.get_by_label("Response angle").fill(str(angle))
        press(page, "Play")


def readout(page):
    """The numbers in the live region, which keeps all their digits beside the few it shows."""
    numbers = page.locator(".playground [role=status] data").evaluate_all(
        "all => all.map(x => [x.className, +x.value, +x.textContent])"
    )
    assert all(shown == pytest.approx(exact, abs=0.05) for _, exact, shown in numbers)
    return {name: exact for name, exact, _ in numbers}


def on_screen(page, selector, points):
    """Where these points of one of the board's shapes are, in pixels."""
    return np.array(
        page.locator(f".board {selector}").evaluate(
            """(shape, points) => points.map(([x, y]) => {
                const point = new DOMPoint(x, y).matrixTransform(shape.getScreenCTM());
                return [point.x, point.y];
            })""",
            points,
        )
    )


def pixels(page):
    """The origin and the two unit lengths on the screen, read off the drawn unit circle."""
    radius = float(page.locator(".board circle.grid").get_attribute("r"))
    origin, corner = on_screen(page, "circle.grid", [[0, 0], [radius, -radius]])
    return origin, corner - origin


def assert_agrees(page, learner, oracle, rounds):
    """The readout, the drawing and the charts all show the library's game."""
    run = audit(learner, oracle, rounds)
    potentials = np.sum(np.linalg.eigvalsh(run.H) ** -0.5, axis=1)
    expected = {
        "round": rounds,
        "r": run.r[-1],
        "s": run.s[-1],
        "regret": run.r.sum(),
        "potential": potentials[-1],
        "charges": learner.tuning.tau * np.sum(run.s**2) / 4,
        **dict(zip(["p1", "p2", "w1", "w2"], [*run.p[-1], *run.hidden], strict=True)),
    }
    if learner.tuning.bound and not isinstance(learner, Plain):
        expected["bound"] = learner.tuning.bound
    assert readout(page) == pytest.approx(expected, rel=1e-8, abs=1e-10)

    def drawn(selector, points):
        origin, lengths = pixels(page)
        return (on_screen(page, selector, points) - origin) / lengths

    rx, ry = (float(page.locator(".board .metric").get_attribute(r)) for r in ("rx", "ry"))
    rim = drawn(".metric", [list([rx, ry] * unit(a)) for a in range(0, 360, 45)]) - run.p[-1]
    assert np.einsum("ti,ij,tj->t", rim, run.H[-1], rim) == pytest.approx(1, abs=0.01)
    length = page.locator(".board .step path").first.evaluate("path => path.getTotalLength()")
    assert drawn(".step", [[0, 0], [length, 0]]) == pytest.approx(run.p[-2:], abs=1e-3)
    assert drawn(".star", [[0, 0]])[0] == pytest.approx(run.hidden, abs=1e-3)

    for chart, values in [("regret", np.append(0, run.r.cumsum())), ("potential", potentials)]:
        points = page.locator(f"[data-chart={chart}] .measured").get_attribute("points").split()
        heights = 88 - np.array([float(point.split(",")[1]) for point in points])
        assert heights / heights.max() == pytest.approx(values / values.max(), abs=1e-6)


@pytest.mark.parametrize("device", ["mouse", "touch"])
def test_a_game_by_pointer(tabs, device):
    page = fresh(tabs[device])
    act = page.touchscreen.tap if device == "touch" else page.mouse.click

    def point_at(point):
        page.locator(".board").evaluate(
            "e => e.scrollIntoView({block: 'center', behavior: 'instant'})"
        )
        origin, lengths = pixels(page)
        act(*(origin + lengths * point))

    page.get_by_label("places the hidden point").check()
    point_at(1.3 * unit(135))  # outside the disc, so it lands on the edge
    bearing = int(page.get_by_label("Hidden point's angle").input_value())
    assert bearing == pytest.approx(135, abs=1)

    angles = []
    for wanted in (90, 180, 135, 315, 200, 100):
        before = readout(page)
        point_at([before["p1"], before["p2"]] + 0.8 * unit(wanted))
        if wanted == 315:
            expect(page.locator(".readout")).to_contain_text("Refused")
            assert readout(page) == before
        else:
            angles.append(int(page.get_by_label("Response angle").input_value()))
            assert angles[-1] == pytest.approx(wanted, abs=1)
    assert_agrees(page, oio.VariableMetric(2), Scripted(unit(bearing), angles), 5)


def test_a_game_by_keyboard_alone(page):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    page.get_by_label("Response angle").focus()
    keys("Home", *["Tab"] * 5, "End")  # the hidden point's distance
    keys("Tab", "ArrowRight", "ArrowRight")  # its angle
    keys("Tab", "Home", *["ArrowRight"] * 34)  # α = 0.5
    keys("Tab", "End", *["ArrowLeft"] * 14)  # τ = 2
    keys(*["Shift+Tab"] * 8, "Enter", *["ArrowRight"] * 30, "Enter", "Tab", "Space")
    learner = oio.VariableMetric(2, oio.Tuning(0.5, 2))
    assert_agrees(page, learner, Scripted(unit(42), [0, 30, 30]), 3)

    keys("ArrowRight", "Tab", "Tab", "Tab", "Enter")  # an arrow must not turn the page; Reset
    assert readout(page).items() >= {"round": 0, "regret": 0, "p1": 0, "potential": 2}.items()
    expect(page.get_by_label("Stretch rate")).to_have_attribute("aria-valuetext", "2")


@pytest.mark.parametrize("kind", [oio.VariableMetric, Plain])
@pytest.mark.parametrize("preset, tuning", [("The paper's tuning", PAPER), ("α = τ = 1", BOLD)])
def test_a_long_game_with_and_without_self_normalization(page, kind, preset, tuning):
    press(page, preset)
    page.get_by_label("Self-normalization").set_checked(kind is not Plain)
    respond(page, [100, 10])
    press(page, "Repeat")
    oracle = Scripted(START, [100] + [10] * 51, flip=True)
    assert_agrees(page, kind(2, tuning), oracle, 52)
    if tuning is BOLD:  # as the chapter says
        assert (readout(page)["potential"] + readout(page)["charges"] > 2) == (kind is Plain)


def test_greedy_is_the_librarys(page):
    # Short steps, since a greedy game that reaches the hidden point is chaotic from then on.
    page.get_by_label("Step size").fill("-2")
    respond(page, [100])
    press(page, "Greedy")
    learner = oio.VariableMetric(2, oio.Tuning(0.01, PAPER.tau))
    first = oio.play(learner, Scripted(START, [100]), 1)
    rest = oio.play(learner, oio.oracles.Greedy(START), 50)
    found = readout(page)
    assert found["regret"] == pytest.approx(first.regret + rest.regret, rel=1e-8)
    assert [found["p1"], found["p2"]] == pytest.approx(learner.query(), rel=1e-8)


def test_the_greedy_regret_levels_off_as_the_chapter_says(page):
    regrets = [0]
    for _ in range(4):
        press(page, "Greedy")
        regrets.append(readout(page)["regret"])
    assert np.diff(regrets)[-1] < 0.1 * regrets[1] and regrets[-1] < PAPER.bound


def test_it_refuses_what_the_library_refuses(page):
    respond(page, [131])
    expect(page.get_by_label("Response angle")).to_have_attribute(
        "aria-valuetext", "131°, not legal"
    )
    assert readout(page)["round"] == 0
    with pytest.raises(oio.oracles.IllegalResponse):
        oio.play(oio.VariableMetric(2), Scripted(START, [131]), 1)
    respond(page, [130, 0])  # a right angle is legal, at no loss
    assert_agrees(page, oio.VariableMetric(2), Scripted(START, [130, 0]), 2)


def test_a_bound_is_shown_only_where_the_proof_holds(page):
    page.get_by_label("Step size").fill("0")
    page.get_by_label("Stretch rate").fill("-1")  # 1 + 4dα²/τ = 81, under (α/τ)² = 100
    assert readout(page)["bound"] == pytest.approx(81)
    page.get_by_label("Stretch rate").fill("-0.9")  # 62.5, over 59.2
    assert "bound" not in readout(page)


def test_the_longest_and_wildest_game_stays_finite(page):
    page.get_by_label("Hidden point's distance").fill("0")
    page.get_by_label("Step size").fill("1")
    page.get_by_label("Stretch rate").fill("1")
    page.get_by_role("button", name="Greedy").evaluate("b => { for (let i = 41; i--; ) b.click() }")
    expect(page.locator(".readout")).to_contain_text("The game ends")
    assert readout(page)["round"] == 2000
    assert "NaN" not in page.locator(".playground").inner_html()
