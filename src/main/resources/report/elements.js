"use strict";

// All elements are created by el(), which puts text only into text nodes, so a user's text is never parsed as HTML.
const SVG_TAGS = new Set(["svg", "g", "rect", "line", "polyline", "circle", "text", "title"]);

function el(tag, attributes, ...children) {
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child !== undefined && child !== false));
  return node;
}

const humanize = (name) => name.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
const formatCount = (number) => number.toLocaleString("en-US");
const formatPercent = (share) => (Number.isFinite(share) ? `${(100 * share).toFixed(1)}%` : "undefined");

function formatValue(value) {
  if (value === null || value === undefined) return value === null ? "undefined" : "";
  if (Array.isArray(value)) return value.map(formatValue).join(" to ");
  if (typeof value !== "number") return String(value);
  if (Number.isInteger(value)) return formatCount(value);
  return String(Number(value.toPrecision(Math.abs(value) < 0.1 ? 2 : 4)));
}

const section = (title, ...content) => el("section", {}, el("h2", {}, title), content);
const link = (label, onclick) => el("button", { class: "link", onclick }, label);

function table(header, rows) {
  const row = (tag, cells) => el("tr", {}, cells.map((cell) => el(tag, {}, cell)));
  return el("div", { class: "scroll" }, el("table", {}, row("th", header), rows.map((cells) => row("td", cells))));
}

function tiles(entries) {
  return el("dl", {}, entries.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value))));
}

async function unpack(block) {
  const bytes = Uint8Array.from(atob(block.textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
