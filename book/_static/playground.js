// The playground of the algorithm chapter: the cutting-plane game in the plane, with R = 1.
// It replaces the text of the admonition whose class is "playground". Styles: playground.css.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const root = document.querySelector(".admonition.playground");
  if (!root) return;

  // The mathematics. A metric [[a, b], [b, c]] is kept as [a, b, c].

  const TUNINGS = { paper: [1 / (4 * Math.sqrt(3)), 1 / 12], figure: [1, 1] };
  const ROUNDING = 1e-12;
  const MAX_ROUNDS = 2000;

  const dot = (x, y) => x[0] * y[0] + x[1] * y[1];
  const add = (x, k, y) => [x[0] + k * y[0], x[1] + k * y[1]];
  const unit = (angle) => [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  const degrees = (x) => ((Math.atan2(x[1], x[0]) * 180) / Math.PI + 360) % 360;
  const det = ([a, b, c]) => a * c - b * b;
  const solve = ([a, b, c], [x, y]) => [c * x - b * y, a * y - b * x].map((z) => z / det([a, b, c]));
  const potential = (H) => Math.sqrt((H[0] + H[2] + 2 * Math.sqrt(det(H))) / det(H)); // tr H^(-1/2)

  let alpha, tau, hidden, states;
  const now = () => states.at(-1);
  const gap = () => add(hidden, -1, now().p);
  const legal = (v) => dot(gap(), v) >= -ROUNDING;

  // One round of equation (5), on the unit response v.
  function advance(v) {
    const { p, H, regret, charges } = now();
    const s = Math.sqrt(dot(v, solve(H, v)));
    const k = control.normalize.checked ? tau / s : tau;
    const next = [H[0] + k * v[0] * v[0], H[1] + k * v[0] * v[1], H[2] + k * v[1] * v[1]];
    const r = Math.max(dot(gap(), v), 0);
    states.push({
      s, r, H: next, p: add(p, alpha, solve(next, v)),
      regret: regret + r, charges: charges + (tau * s * s) / 4,
    });
  }

  // The proof of Theorem 2.5 covers any tuning whose distance stays under the cap α/τ.
  function bound() {
    const capped = 1 + (8 * alpha ** 2) / tau <= (alpha / tau) ** 2 * (1 + ROUNDING);
    return control.normalize.checked && tau <= 1 && capped ? 1 / alpha + (8 * alpha) / tau : null;
  }

  // The page.

  const slider = (name, label, min, max, step, value) => `
    <label class="slider">${label} <span data-shows="${name}" aria-hidden="true"></span>
      <input type="range" name="${name}" min="${min}" max="${max}" step="${step}" value="${value}">
    </label>`;
  const button = (name, label) => `<button type="button" name="${name}">${label}</button>`;
  const chart = (name, label) => `
    <div class="chart"><span>${label}</span>
      <svg data-chart="${name}" viewBox="0 0 300 104" aria-hidden="true"></svg></div>`;

  root.replaceChildren(root.querySelector(".admonition-title"));
  root.insertAdjacentHTML("beforeend", `
  <form autocomplete="off" aria-label="Playground">
    <div>
      <fieldset><legend>A click or tap on the board</legend>
        <label><input type="radio" name="mode" value="respond" checked> responds</label>
        <label><input type="radio" name="mode" value="place"> places the hidden point</label>
      </fieldset>
      <svg class="board" viewBox="-100 -100 200 200" role="img" aria-label="The plane, with the
        hidden point, the query and its ellipse. The sliders and the readout do the same in words.">
        <g class="scene"></g><g class="aim"></g>
      </svg>
      <fieldset><legend>Your response</legend>
        ${slider("angle", "Response angle", 0, 359, 1, 0)}
        <div class="moves">${button("play", "Play")} ${button("repeat", "Repeat ×50")}
          ${button("greedy", "Greedy ×50")} ${button("restart", "Reset")}</div>
      </fieldset>
      <p class="readout" role="status"></p>
    </div>
    <div>
      ${chart("regret", "Regret, and its bound (dashed)")}
      ${chart("potential", "Potential, plus charges (dotted)")}
      <fieldset class="setup"><legend>Set-up (restarts the game)</legend>
        ${slider("distance", "Hidden point's distance", 0, 1, 0.01, 0.9)}
        ${slider("bearing", "Hidden point's angle", 0, 359, 1, 40)}
        ${slider("alpha", "Step size α", -2, 1, 0.05, 0)}
        ${slider("tau", "Stretch rate τ", -2, 1, 0.05, 0)}
        <label><input type="checkbox" name="normalize" checked> Self-normalization</label><br>
        ${button("paper", "The paper's tuning")} ${button("figure", "α = τ = 1")}
      </fieldset>
    </div>
  </form>`);
  const find = (selector) => root.querySelector(selector);
  const control = find("form").elements;
  const board = find(".board");

  // Drawing. The board grows when the query wanders, and its second axis points up.

  const scale = () => 100 / Math.max(1.4, ...states.flatMap(({ p }) => p.map((x) => 1.2 * Math.abs(x))));
  const frame = (p, k, angle = 0) => `translate(${k * p[0]} ${-k * p[1]}) rotate(${-angle})`;

  function ellipse({ p, H }, k, kind) {
    const [a, b, c] = H;
    const largest = (a + c) / 2 + Math.hypot((a - c) / 2, b);
    return `<ellipse class="${kind}" transform="${frame(p, k, degrees([a - c, 2 * b]) / 2)}"
      rx="${k / Math.sqrt(largest)}" ry="${k / Math.sqrt(det(H) / largest)}"/>`;
  }

  function arrow(p, k, angle, length, kind) {
    const head = Math.min(5, length / 2);
    return `<g class="${kind}" transform="${frame(p, k, angle)}"><path d="M0 0H${length}"/>
      <path class="head" d="M${length - head} ${-head / 2}l${head} ${head / 2}l${-head} ${head / 2}"/></g>`;
  }

  function drawBoard() {
    const [k, { p }, before] = [scale(), now(), states.at(-2)];
    const step = before && add(p, -1, before.p);
    find(".scene").innerHTML = `
      <path class="legal" transform="${frame(p, k, degrees(gap()))}" d="M0 -300h300v600H0z"/>
      <path class="grid" d="M-100 0H100M0 -100V100"/><circle class="grid" r="${k}"/>
      ${before ? ellipse(before, k, "before") : ""} ${ellipse(now(), k, "metric")}
      <polyline class="trail" points="${states.map(({ p }) => [k * p[0], -k * p[1]]).join(" ")}"/>
      ${before ? arrow(before.p, k, degrees(step), k * Math.hypot(...step), "step") : ""}
      <g class="star" transform="${frame(hidden, k)}">
        <path d="M0 -5L2.9 4L-4.8 -1.5H4.8L-2.9 4z"/><text x="5" y="-4">w*</text></g>
      <g class="query" transform="${frame(p, k)}"><circle r="2"/><text x="-8" y="10">p</text></g>`;
  }

  function drawAim() {
    const angle = control.angle.valueAsNumber;
    const allowed = legal(unit(angle));
    find(".aim").innerHTML = arrow(now().p, scale(), angle, 40, allowed ? "response" : "refused");
    label("angle", `${angle}°, ${allowed ? "legal" : "not legal"}`);
  }

  function drawChart(name, level, lines) {
    const top = 1.1 * Math.max(level ?? 1, ...Object.values(lines).flat());
    const last = Math.max(states.length - 1, 10);
    const y = (value) => 88 - (84 * value) / top;
    const points = (values) => values.map((value, t) => [40 + (256 * t) / last, y(value)]).join(" ");
    const tick = level ?? top / 1.1;
    find(`[data-chart=${name}]`).innerHTML = `
      <path class="grid" d="M40 2V88H296"/><text x="35" y="91">0</text>
      <text x="35" y="${y(tick) + 4}">${tick < 1000 ? +tick.toPrecision(3) : Math.round(tick)}</text>
      <text x="296" y="102">round ${last}</text>
      ${level === null ? '<text x="296" y="80">no bound proved</text>' : `<path class="bound" d="M40 ${y(level)}H296"/>`}
      ${Object.entries(lines).map(([kind, v]) => `<polyline class="${kind}" points="${points(v)}"/>`).join("")}`;
  }

  function label(name, text) {
    find(`[data-shows=${name}]`).textContent = text;
    control[name].setAttribute("aria-valuetext", text);
  }

  function show(news) {
    const { p, H, s, r, regret, charges } = now();
    const n = (name, x, digits = 3) =>
      `<data class="${name}" value="${x}">${+x.toFixed(digits)}</data>`;
    const limit = bound() ? `bound ${n("bound", bound(), 1)}` : "no bound proved";
    find(".readout").innerHTML = `<b>${news}</b>
      Round ${n("round", states.length - 1)}${s ? `: loss ${n("r", r)}, s = ${n("s", s, 4)}` : ""}.<br>
      Regret ${n("regret", regret)}, ${limit}.<br>
      Potential ${n("potential", potential(H))}, charges ${n("charges", charges)}.<br>
      Query (${n("p1", p[0])}, ${n("p2", p[1])}).<br>
      Hidden point (${n("w1", hidden[0])}, ${n("w2", hidden[1])}).<br>
      Legal: within 90° of ${Math.round(degrees(gap())) % 360}°.`;
    label("distance", control.distance.value);
    label("bearing", `${control.bearing.value}°`);
    label("alpha", `${+alpha.toPrecision(3)}`);
    label("tau", `${+tau.toPrecision(3)}`);
    drawBoard();
    drawAim();
    drawChart("regret", bound(), { measured: states.map((x) => x.regret) });
    drawChart("potential", 2, {
      charged: states.map((x) => potential(x.H) + x.charges),
      measured: states.map((x) => potential(x.H)),
    });
  }

  // The reader's moves.

  function restart() {
    hidden = add([0, 0], control.distance.valueAsNumber, unit(control.bearing.valueAsNumber));
    states = [{ p: [0, 0], H: [1, 0, 1], regret: 0, charges: 0 }];
    show("New game.");
  }

  function tune(name) {
    [alpha, tau] = TUNINGS[name];
    [control.alpha.value, control.tau.value] = TUNINGS[name].map(Math.log10);
    restart();
  }

  // Every response comes through here, and an illegal one changes nothing.
  function play(rounds, choose) {
    for (let t = 0; t < rounds; t++) {
      if (states.length > MAX_ROUNDS) return show(`The game ends at ${MAX_ROUNDS} rounds: reset it.`);
      const v = choose();
      if (!legal(v)) return show("Refused: that points away from the hidden point.");
      advance(v);
    }
    show("");
  }

  const aimed = () => unit(control.angle.valueAsNumber);
  const honest = (v) => (legal(v) ? v : add([0, 0], -1, v));
  control.play.onclick = () => play(1, aimed);
  control.repeat.onclick = () => play(50, () => honest(aimed()));
  control.greedy.onclick = () => play(50, () => unit(degrees(gap())));
  control.restart.onclick = restart;
  control.paper.onclick = () => tune("paper");
  control.figure.onclick = () => tune("figure");
  control.angle.oninput = drawAim;
  control.angle.onkeydown = (event) => {
    if (event.key === "Enter") play(1, aimed);
  };
  find("form").onsubmit = (event) => event.preventDefault();

  // The sliders of α and τ are logarithmic.
  find(".setup").oninput = ({ target }) => {
    if (target === control.alpha) alpha = +(10 ** target.value).toPrecision(2);
    if (target === control.tau) tau = +(10 ** target.value).toPrecision(2);
    restart();
  };

  // The theme turns the page on a left or right arrow key, even from some controls.
  root.onkeydown = (event) => {
    if (event.key.startsWith("Arrow")) event.stopPropagation();
  };

  function pointedAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(board.getScreenCTM().inverse());
    return [x / scale(), -y / scale()];
  }

  function aimAt(event) {
    control.angle.value = Math.round(degrees(add(pointedAt(event), -1, now().p))) % 360;
    drawAim();
  }

  board.onmousemove = (event) => {
    if (control.mode.value === "respond") aimAt(event);
  };
  board.onclick = (event) => {
    if (control.mode.value === "respond") {
      aimAt(event);
      play(1, aimed);
    } else {
      const point = pointedAt(event);
      control.distance.value = Math.min(Math.hypot(...point), 1);
      control.bearing.value = Math.round(degrees(point)) % 360;
      control.mode.value = "respond";
      restart();
    }
  };

  tune("paper");
});
