"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const terms = data.terms;
const steps = data.steps.map(([from, to, redex, derivation], id) => ({ id, from, to, redex, derivation }));
const stage = document.querySelector("main");
const svg = stage.querySelector("svg");
const termShape = (id) => byId(`term-${id}`);
const stepShape = (id) => byId(`step-${id}`);
const numberOf = (shape) => Number(shape.id.split("-")[1]);
const normalForms = [...svg.querySelectorAll(".normal")].map(numberOf);

// The view: the point of the picture that is in the middle of the stage, and the magnification.

const { x: left, y: ceiling, width, height } = svg.viewBox.baseVal;
const view = { x: 0, y: 0, scale: 1 };
const fitting = () => Math.min(stage.clientWidth / width, stage.clientHeight / height, 1.25);

/** The least and the greatest x and y of a term or an arrow, without having it laid out. */
function extent(shape) {
  const [x, y, across, down] = frame(shape);
  const numbers = shape.querySelector("path")?.getAttribute("d").match(/-?[\d.]+/g).map(Number) ?? [];
  const bounds = [x, y, x + across, y + down];
  numbers.forEach((number, place) => {
    const axis = place % 2;
    bounds[axis] = Math.min(bounds[axis], number);
    bounds[axis + 2] = Math.max(bounds[axis + 2], number);
  });
  return bounds;
}

function frame(shape) {
  const box = shape.querySelector("rect");
  return ["x", "y", "width", "height"].map((key) => Number(box.getAttribute(key)));
}

const extents = [...svg.querySelectorAll(".step, .term")].map((shape) => [shape, extent(shape)]);

function look(x, y, scale) {
  Object.assign(view, { x, y, scale });
  const [across, down] = [stage.clientWidth / scale, stage.clientHeight / scale];
  svg.setAttribute("viewBox", `${x - across / 2} ${y - down / 2} ${across} ${down}`);
  // Text this small cannot be read, and is most of the cost of drawing.
  svg.classList.toggle("far", scale < 0.25);
  // Only what is within a screen of the middle is laid out, which keeps a large graph quick.
  for (const [shape, [x0, y0, x1, y1]] of extents) {
    shape.classList.toggle("near", x1 > x - across && x0 < x + across && y1 > y - down && y0 < y + down);
  }
}

function fit() {
  look(left + width / 2, ceiling + height / 2, fitting());
}

function lookAt(shape) {
  const [x, y, across, down] = frame(shape);
  look(x + across / 2, y + down / 2, Math.max(view.scale, 0.9));
}

/** Zooms, keeping still the point that is `dx` and `dy` pixels from the middle. */
function zoom(factor, dx = 0, dy = 0) {
  const scale = Math.min(Math.max(view.scale * factor, fitting() / 2), 4);
  const shift = 1 / view.scale - 1 / scale;
  look(view.x + dx * shift, view.y + dy * shift, scale);
}

function zoomAround(factor, { clientX, clientY }) {
  const box = stage.getBoundingClientRect();
  zoom(factor, clientX - box.x - box.width / 2, clientY - box.y - box.height / 2);
}

// The details. Text only ever becomes text nodes, so a term is never read as markup.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const link = (text, onclick) => element("button", { onclick }, text);
const ruleOf = (step) => stepShape(step.id).querySelector("text").textContent;
const termLine = (label, id) =>
  element("p", {}, link(`${label} ${id}`, () => goToTerm(id)), element("code", {}, terms[id]));

function marked({ redex: [before, redex, after] }) {
  return element("code", {}, before, element("mark", {}, redex), after);
}

function inference([conclusion, rule, omitted, premises]) {
  let above = premises.map(inference);
  if (omitted > 0) {
    const gap = element("div", { className: "omitted" }, `⋮ ${counted(omitted, "inference")} left out`);
    above = [element("div", {}, element("div", { className: "premises" }, ...above), gap)];
  }
  return element(
    "div",
    { className: "inference" },
    element("div", { className: "premises" }, ...above),
    element("div", { className: "conclusion" }, element("span", {}, conclusion)),
    element("div", { className: "rule" }, rule),
  );
}

function show(shapes, title, parts) {
  svg.querySelectorAll(".chosen").forEach((shape) => shape.classList.remove("chosen"));
  shapes.forEach((shape) => shape.classList.add("chosen"));
  // The chosen arrows are drawn over the others, which fade.
  const arrows = shapes.filter((shape) => shape.classList.contains("step"));
  arrows.forEach((arrow) => termShape(0).before(arrow));
  svg.classList.toggle("faded", arrows.length > 0);
  const details = byId("details");
  details.replaceChildren(element("h2", {}, title));
  parts.forEach((part) => details.append(part));
  details.scrollTo(0, 0);
}

function showStep(id) {
  const step = steps[id];
  show([stepShape(id), termShape(step.from), termShape(step.to)], `A step by ${ruleOf(step)}`, [
    element("p", {}, link(`from term ${step.from}`, () => goToTerm(step.from)), marked(step)),
    termLine("to term", step.to),
    inference(step.derivation),
  ]);
}

function showTerm(id) {
  const marks = { start: "the start", normal: "a normal form", unexplored: "which may have more steps" };
  const notes = Object.keys(marks).filter((name) => termShape(id).classList.contains(name));
  const out = steps.filter((step) => step.from === id);
  const into = steps.filter((step) => step.to === id && step.from !== id);
  const line = (step, way) => element("p", {}, link(`${ruleOf(step)} ${way}`, () => goToStep(step.id)), marked(step));
  show(
    [termShape(id), ...out.map((step) => stepShape(step.id))],
    [`Term ${id}`, ...notes.map((name) => marks[name])].join(", "),
    [
      element("p", {}, element("code", {}, terms[id])),
      ...out.map((step) => line(step, `to term ${step.to}`)),
      ...into.map((step) => line(step, `from term ${step.from}`)),
    ],
  );
}

function goToTerm(id) {
  showTerm(id);
  lookAt(termShape(id));
}

function goToStep(id) {
  showStep(id);
  lookAt(stepShape(id));
}

function search(text) {
  const found = [...terms.keys()].filter((id) => terms[id].includes(text));
  const listed = found.slice(0, 100);
  const title = `Found ${counted(found.length, "term")}${listed.length < found.length ? "; here are the first" : ""}`;
  show(listed.map(termShape), title, listed.map((id) => termLine("term", id)));
}

// The pointer.

/** The term or the arrow at a click. An arrow is thin, so a near miss counts. */
function shapeAt({ clientX, clientY }) {
  for (let radius = 0; radius <= 6; radius += 1) {
    for (const [dx, dy] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      const shape = document.elementFromPoint(clientX + dx * radius, clientY + dy * radius)?.closest(".step, .term");
      if (shape) return shape;
    }
  }
  return null;
}

const pointers = new Map();
let dragged = 0;
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

stage.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  pointers.set(event.pointerId, event);
  dragged = 0;
});

window.addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  pointers.set(event.pointerId, event);
  dragged += distance(event, before);
  const other = [...pointers.values()].find((pointer) => pointer !== event);
  if (other) {
    zoomAround(Math.max(distance(event, other), 1) / Math.max(distance(before, other), 1), other);
  } else {
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    look(view.x - dx / view.scale, view.y - dy / view.scale, view.scale);
  }
});

for (const type of ["pointerup", "pointercancel"]) {
  window.addEventListener(type, (event) => pointers.delete(event.pointerId));
}

stage.addEventListener("click", (event) => {
  const shape = dragged < 5 && shapeAt(event);
  if (shape) (shape.classList.contains("step") ? showStep : showTerm)(numberOf(shape));
});

stage.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    zoomAround(2 ** (-pixels / 300), event);
  },
  { passive: false },
);

// The toolbar, and the first view.

let visits = 0;
byId("go-normal").onclick = () => goToTerm(normalForms[visits++ % normalForms.length]);
byId("go-normal").disabled = normalForms.length === 0;
byId("go-start").onclick = () => goToTerm(0);
byId("zoom-in").onclick = () => zoom(1.5);
byId("zoom-out").onclick = () => zoom(1 / 1.5);
byId("fit").onclick = fit;
byId("search").oninput = (event) => search(event.target.value);
window.addEventListener("resize", () => look(view.x, view.y, view.scale));

byId("counts").textContent = [
  counted(terms.length, "term"),
  counted(steps.length, "step"),
  counted(normalForms.length, "normal form"),
].join(", ");

if (fitting() >= 0.5) {
  fit();
} else {
  lookAt(termShape(0));
  look(view.x, view.y + (0.4 * stage.clientHeight) / view.scale, view.scale);
}
