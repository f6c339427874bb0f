// The picture, as SVG. Text only ever becomes text nodes, so a term is never read as markup.

const ARROWHEAD = 8;

const picture = byId("picture");
/** For each term and step in the picture: its shape, and the frame of its box or label. */
const drawn = new Map();
/** For each shape: `{ term }`, or `{ steps }` for an arrow. */
const meanings = new WeakMap();

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(picture.namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

function rectangle({ x, y, width, height }, inset = 0) {
  const [across, down] = [width - 2 * inset, height - 2 * inset];
  return shape("rect", { x: x - across / 2, y: y - down / 2, width: across, height: down, rx: 7 - inset });
}

function drawBox(term, frame) {
  const { x, y, width, height } = frame;
  const [top, bottom] = [y - height / 2, y + height / 2];
  const marks = { term: true, start: term === start, normal: isNormal(term), unexplored: !term.isExplored };
  const classes = Object.keys(marks).filter((name) => marks[name]);
  const box = shape("g", { id: `term-${term.id}`, class: classes.join(" ") }, rectangle(frame));
  if (marks.start) box.append(shape("text", { class: "tag", x, y: top - 6 }, "start"));
  if (marks.normal) box.append(rectangle(frame, 3), shape("text", { class: "tag", x, y: bottom + 13 }, "normal form"));
  const place = term.lines.length > 1 ? { class: "line", x: x - width / 2 + 11 } : { x };
  term.lines.forEach((line, number) => box.append(shape("text", { ...place, y: top + 19.5 + number * TERM_LINE }, data.lines[line])));
  const hidden = hiddenSteps(term).length;
  if (hidden > 0) {
    const text = `+${hidden}`;
    const badge = { x: x + width / 2 - 6, y: bottom, width: text.length * LABEL_COLUMN + 10, height: LABEL_LINE };
    box.append(shape("g", { class: "more" }, rectangle(badge), shape("text", { class: "tag", x: badge.x, y: bottom + 4 }, text)));
  }
  return box;
}

/** Where a box meets the way to a slot. The ways on one side are spread along it, in their order. */
function port(box, slot) {
  const isBelow = slot.row > box.row;
  const side = [...(isBelow ? box.below : box.above)];
  const pitch = Math.min((box.width - 16) / side.length, 44);
  const place = side.filter((other) => other.x < slot.x).length - (side.length - 1) / 2;
  return [box.x + pitch * place, box.y + (isBelow ? box.height : -box.height) / 2];
}

/** The points of an arrow. It goes straight down wherever it passes beside terms, so it crosses none. */
function waypoints({ arrow, label, route, isUpwards }) {
  const first = port(route[0], route[1]);
  if (arrow.from === arrow.to) {
    const side = (sign) => [[first[0] + 5 * sign, first[1]], [label.x + (sign * label.width) / 2, label.y - 4]];
    return [...side(-1), ...side(1).reverse()];
  }
  const last = port(route.at(-1), route.at(-2));
  const between = route.slice(1, -1).flatMap(({ x, top, bottom }) => [[x, top], [x, bottom]]);
  const points = [first, [first[0], route[0].bottom], ...between, [last[0], route.at(-1).top], last];
  return isUpwards ? points.reverse() : points;
}

function drawArrow(routed) {
  const { arrow, label } = routed;
  const points = waypoints(routed);
  const [x, y] = points.at(-1);
  const rises = routed.isUpwards || arrow.from === arrow.to;
  const base = y + (rises ? ARROWHEAD : -ARROWHEAD);
  // The line ends where its head begins.
  const line = [...points.filter((point, place) => place === 0 || Math.abs(point[1] - y) > ARROWHEAD), [x, base]];
  const bends = line.slice(1).map(([x1, y1], place) => {
    const [x0, y0] = line[place];
    return `C${x0},${(y0 + y1) / 2} ${x1},${(y0 + y1) / 2} ${x1},${y1}`;
  });
  return shape(
    "g",
    arrow.steps.length > 1 ? { class: "step fold" } : { class: "step", id: `step-${arrow.steps[0].id}` },
    shape("path", { d: `M${line[0]}${bends.join("")}` }),
    shape("polygon", { points: `${x},${y} ${x - 3.6},${base} ${x + 3.6},${base}` }),
    rectangle(label),
    shape("text", { x: label.x, y: label.y + 3.5 }, arrow.label),
  );
}

/** Draws all that is shown afresh, in about `width` pixels. */
function draw(width) {
  const { slots, routes } = arrange(folded(), width);
  const [arrows, boxes] = [byId("arrows"), byId("boxes")];
  [arrows, boxes].forEach((layer) => layer.replaceChildren());
  drawn.clear();
  for (const routed of routes) {
    const entry = { shape: arrows.appendChild(drawArrow(routed)), frame: routed.label };
    meanings.set(entry.shape, { steps: routed.arrow.steps });
    routed.arrow.steps.forEach((step) => drawn.set(step, entry));
  }
  for (const [term, frame] of slots) {
    drawn.set(term, { shape: boxes.appendChild(drawBox(term, frame)), frame });
    meanings.set(drawn.get(term).shape, { term });
  }
}

/** Marks these terms and steps. The chosen arrows are drawn over the others, which fade. */
function highlight(items) {
  picture.querySelectorAll(".chosen").forEach((old) => old.classList.remove("chosen"));
  const shapes = [...new Set(items.flatMap((item) => drawn.get(item)?.shape ?? []))];
  shapes.forEach((chosen) => chosen.classList.add("chosen"));
  const arrows = shapes.filter((chosen) => chosen.classList.contains("step"));
  arrows.forEach((arrow) => byId("arrows").append(arrow));
  picture.classList.toggle("faded", arrows.length > 0);
}
