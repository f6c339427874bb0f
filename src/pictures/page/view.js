// The view on the picture, and the pointer that moves it.

/** The least magnification at which a term can be read, and the greatest that the page chooses. */
const [LEGIBLE, COMFORTABLE] = [0.65, 1.15];
const MARGIN = 30;

const stage = document.querySelector("main");
/** Where on the stage the origin of the picture is, and the magnification. */
const view = { x: 0, y: 0, scale: 1 };

function look(x, y, scale) {
  Object.assign(view, { x, y, scale });
  picture.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
  // Text this small cannot be read, and is most of the cost of drawing.
  picture.classList.toggle("far", scale < 0.25);
}

/** For each axis, the least and the greatest coordinate of some terms and steps. */
function extent(items) {
  const frames = items.flatMap((item) => drawn.get(item)?.frame ?? []);
  return [["x", "width"], ["y", "height"]].map(([at, size]) => [
    -greatest(frames.map((frame) => frame[size] / 2 - frame[at]), -Infinity) - MARGIN,
    greatest(frames.map((frame) => frame[size] / 2 + frame[at]), -Infinity) + MARGIN,
  ]);
}

function fitting(items) {
  const [[left, right], [top, bottom]] = extent(items);
  return Math.min(stage.clientWidth / (right - left), stage.clientHeight / (bottom - top), COMFORTABLE);
}

function fit() {
  const all = [...drawn.keys()];
  const [[[left, right], [top, bottom]], scale] = [extent(all), fitting(all)];
  look((stage.clientWidth - (left + right) * scale) / 2, (stage.clientHeight - (top + bottom) * scale) / 2, scale);
}

/** Moves the view as little as it can to show `main` legibly, and then as much as fits of `others`. */
function bringIntoView(main, others = []) {
  const { x, y } = drawn.get(main).frame;
  const scale = Math.max(Math.min(view.scale, fitting([main, ...others])), Math.min(LEGIBLE, fitting([main])));
  const origin = [view.x + x * (view.scale - scale), view.y + y * (view.scale - scale)];
  for (const items of [[main, ...others], [main]]) {
    extent(items).forEach(([least, most], axis) => {
      const edges = [-least * scale, (axis ? stage.clientHeight : stage.clientWidth) - most * scale];
      origin[axis] = Math.min(Math.max(origin[axis], Math.min(...edges)), Math.max(...edges));
    });
  }
  look(...origin, scale);
}

/** Draws what is shown now. If `anchor` was in the picture, it keeps its place on the screen. */
function redraw(anchor) {
  const before = drawn.get(anchor)?.frame;
  draw(stage.clientWidth / 0.8 - 2 * MARGIN);
  const after = drawn.get(anchor)?.frame;
  if (!before || !after) return;
  look(view.x + (before.x - after.x) * view.scale, view.y + (before.y - after.y) * view.scale, view.scale);
}

/** Zooms, keeping still the point under the pointer, or else the middle of the stage. */
function zoom(factor, pointer) {
  const box = stage.getBoundingClientRect();
  const [x, y] = pointer ? [pointer.clientX - box.x, pointer.clientY - box.y] : [box.width / 2, box.height / 2];
  const least = Math.min(fitting([...drawn.keys()]) / 2, view.scale);
  const scale = Math.min(Math.max(view.scale * factor, least), 4);
  look(x + ((view.x - x) * scale) / view.scale, y + ((view.y - y) * scale) / view.scale, scale);
}

const pointers = new Map();
let dragged = 0;
const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

/** What the term or the arrow at a click stands for. An arrow is thin, so a near miss counts. */
function meaningAt({ clientX, clientY }) {
  for (let radius = 0; radius <= 6 && dragged < 5; radius += 1) {
    for (const [dx, dy] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
      const hit = document.elementFromPoint(clientX + dx * radius, clientY + dy * radius)?.closest(".step, .term");
      if (hit) return meanings.get(hit);
    }
  }
  return {};
}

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
    zoom(Math.max(distance(event, other), 1) / Math.max(distance(before, other), 1), other);
  } else {
    look(view.x + event.clientX - before.clientX, view.y + event.clientY - before.clientY, view.scale);
  }
});

for (const type of ["pointerup", "pointercancel"]) {
  window.addEventListener(type, (event) => pointers.delete(event.pointerId));
}

stage.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    zoom(2 ** (-pixels / 300), event);
  },
  { passive: false },
);
