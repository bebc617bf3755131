
// Renders the statistics of a calibration, a jury study or a tuning run.
const fitsInCell = (value) =>
  value === null || typeof value !== "object" || (Array.isArray(value) && value.every(fitsInCell));

function matrix({ labels, rows }, caption) {
  const cell = (number, rowTotal, right) =>
    el(
      "span",
      { class: number === 0 ? "" : right ? "right" : "wrong", title: formatPercent(number / rowTotal) },
      formatCount(number),
    );
  const sum = (row) => row.reduce((a, b) => a + b, 0);
  return el(
    "figure",
    { class: "matrix" },
    el("figcaption", {}, caption),
    table(
      ["True ↓ Given →", ...labels],
      rows.map((row, i) => [labels[i], ...row.map((number, j) => cell(number, sum(row), i === j))]),
    ),
  );
}

function figureTable(rows) {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row).filter((key) => fitsInCell(row[key]))))];
  return [
    table(
      columns.map(humanize),
      rows.map((row) => columns.map((column) => formatValue(row[column]))),
    ),
    rows.filter((row) => row.confusion).map((row) => matrix(row.confusion, Object.values(row)[0])),
  ];
}

function figureTiles(figures) {
  const plain = Object.entries(figures).filter(([, value]) => fitsInCell(value));
  return [
    tiles(plain.map(([name, value]) => [humanize(name), formatValue(value)])),
    figures.confusion && matrix(figures.confusion, "Confusion"),
  ];
}

function costAgainstAgreement(rules, curve) {
  const points = [...rules, ...curve].filter((rule) => rule.agreement !== null && rule.cost !== null);
  // The axis stops at 0.85, because a baseline far below the other rules would flatten the curve.
  const minAgreement = Math.max(0.85, Math.floor(100 * Math.min(0.99, ...points.map((rule) => rule.agreement))) / 100);
  const maxCost = Math.max(0.1, Math.ceil(10 * Math.max(...points.map((rule) => rule.cost))) / 10);
  const x = (cost) => 60 + (540 * cost) / maxCost;
  const y = (agreement) => 260 - (240 * (Math.max(minAgreement, agreement) - minAgreement)) / (1 - minAgreement);
  const steps = [0, 0.25, 0.5, 0.75, 1];
  const agreementLabel = (step) => formatPercent(minAgreement + step * (1 - minAgreement));
  const point = (rule, kind) =>
    el(
      "circle",
      { cx: x(rule.cost), cy: y(rule.agreement), r: 5, class: kind },
      el("title", {}, `${rule.rule}: ${formatPercent(rule.agreement)} at ${formatPercent(rule.cost)}`),
    );
  return el(
    "svg",
    { viewBox: "0 0 780 305", role: "img", class: "curve", "aria-label": "Agreement against cost" },
    steps.map((step) => [
      el("line", { x1: 60, x2: 600, y1: 260 - 240 * step, y2: 260 - 240 * step }),
      el("text", { x: 52, y: 264 - 240 * step, "text-anchor": "end" }, agreementLabel(step)),
      el("text", { x: x(step * maxCost), y: 280, "text-anchor": "middle" }, formatPercent(step * maxCost)),
    ]),
    el("text", { x: 330, y: 300, "text-anchor": "middle" }, "Cost, as a share of asking the whole frontier jury"),
    el("polyline", { points: curve.map((rule) => `${x(rule.cost)},${y(rule.agreement)}`).join(" ") }),
    curve.map((rule) => point(rule, "tuned")),
    rules
      .filter((rule) => points.includes(rule))
      .map((rule) => [
        point(rule, rule.rule === "tuned" ? "tuned" : "fixed"),
        el(
          "text",
          { x: x(rule.cost) + 9, y: y(rule.agreement) + (rule.rule === "tuned" ? -8 : 14) },
          rule.agreement < minAgreement ? `${rule.rule} (${formatPercent(rule.agreement)}, below the axis)` : rule.rule,
        ),
      ]),
  );
}

function figureSections({ curve = [], ...figures }) {
  return Object.entries(figures)
    .filter(([, value]) => !Array.isArray(value) || value.length > 0)
    .map(([name, value]) => {
      if (name === "rules") {
        const chart = costAgainstAgreement(value, curve);
        return section("Agreement with the frontier jury, against cost", chart, figureTable(value));
      }
      if (fitsInCell(value)) return el("p", { class: "banner" }, formatValue(value));
      return section(humanize(name), Array.isArray(value) ? figureTable(value) : figureTiles(value));
    });
}
