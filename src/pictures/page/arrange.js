// Where the boxes and arrows go. Unlike the image, the page keeps to a width: terms that are equally
// far from the start may take several rows, and the long arrows of one term share a trunk.
//
// Terms stand in the even rows, and labels in the odd ones. An arrow has a slot in each row it passes.

const [TERM_COLUMN, TERM_LINE, LABEL_COLUMN, LABEL_LINE] = data.metrics;
const [BOX_GAP, LABEL_GAP, TRUNK_GAP] = [24, 10, 14];

const boxWidth = (term) => Math.max(term.columns * TERM_COLUMN + 22, 44);
const boxHeight = (term) => term.lines.length * TERM_LINE + 12;
const labelWidth = (arrow) => arrow.label.length * LABEL_COLUMN + (arrow.steps.length > 1 ? 20 : 6);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const greatest = (numbers, least = 0) => numbers.reduce((most, number) => Math.max(most, number), least);

/** The terms in an order in which only the arrows that close a cycle lead back. */
function ordered(leaving) {
  const [finished, visited] = [[], new Set([start])];
  const visit = (term) => [term, [...(leaving.get(term) ?? [])]];
  for (const walk = [visit(start)]; walk.length > 0; ) {
    const next = walk.at(-1)[1].pop()?.to;
    if (!next) finished.push(walk.pop()[0]);
    else if (!visited.has(next)) {
      visited.add(next);
      walk.push(visit(next));
    }
  }
  return finished.reverse();
}

/** Gives each term the first row below its sources that has room. */
function assignRows(arrows, room) {
  const arriving = Map.groupBy(arrows, (arrow) => arrow.to);
  const order = ordered(Map.groupBy(arrows, (arrow) => arrow.from));
  const below = (term, levels) =>
    greatest((arriving.get(term) ?? []).map(({ from }) => (levels.get(from) ?? -1) + 1));
  const [ranks, rows, used] = [new Map(), new Map(), []];
  order.forEach((term) => ranks.set(term, below(term, ranks)));
  for (const term of order.sort((a, b) => ranks.get(a) - ranks.get(b))) {
    const labels = sum((arriving.get(term) ?? []).map((arrow) => labelWidth(arrow) + LABEL_GAP));
    const width = Math.max(boxWidth(term) + BOX_GAP, Math.min(labels, room / 3));
    let row = below(term, rows);
    while (used[row] > 0 && used[row] + width > room) row += 1;
    used[row] = (used[row] ?? 0) + width;
    rows.set(term, row);
  }
  return rows;
}

/** Moves the slots of a row as near to their wishes as their widths and the edges allow. */
function pack(row, edge) {
  // Slots that would overlap form a run, which moves as one by the mean of their wishes.
  const runs = [];
  let end = 0;
  for (const slot of row) {
    slot.x = end + slot.room / 2;
    end += slot.room;
    const run = { count: 1, total: slot.wish - slot.x };
    while (runs.length > 0 && runs.at(-1).total / runs.at(-1).count > run.total / run.count) {
      const before = runs.pop();
      run.count += before.count;
      run.total += before.total;
    }
    runs.push(run);
  }
  const shifts = runs.flatMap(({ count, total }) => Array(count).fill(total / count));
  row.forEach((slot, place) => (slot.x += Math.min(Math.max(shifts[place], -edge), edge - end)));
}

/** Sweeps down and up, drawing each slot to its neighbours. The last sweeps keep the order. */
function placeAcross(rows, room) {
  const edge = greatest(rows.map((row) => sum(row.map((slot) => slot.room))), room) / 2;
  const sweep = (order, neighbours, sorts) => {
    for (const row of order) {
      for (const slot of row) {
        const near = neighbours(slot);
        slot.wish = near.length > 0 ? sum(near.map((other) => other.x)) / near.length : slot.x;
      }
      if (sorts) row.sort((a, b) => a.wish - b.wish);
      pack(row, edge);
    }
  };
  for (let round = 0; round < 4; round += 1) {
    if (round > 0) sweep(rows.toReversed(), (slot) => [...slot.below], true);
    sweep(rows, (slot) => [...slot.above], true);
  }
  for (let round = 0; round < 8; round += 1) {
    sweep(round % 2 ? rows : rows.toReversed(), (slot) => [...slot.above, ...slot.below], false);
  }
}

function placeDown(rows) {
  let top = 0;
  for (const row of rows) {
    const bottom = top + greatest(row.map((slot) => slot.height));
    row.forEach((slot) => Object.assign(slot, { top, bottom, y: (top + bottom) / 2 }));
    // Arrows that go far sideways need more height, or they would run into one another.
    const sideways = row.flatMap((slot) => [...slot.below].map((other) => Math.abs(other.x - slot.x)));
    top = bottom + Math.min(16 + greatest(sideways) / 16, 120);
  }
}

/** A slot for each box, and for each arrow its label and its route from top to bottom. */
function arrange({ boxes, arrows }, width) {
  // A picture that outgrows the window grows in both directions.
  const area = sum(boxes.map((term) => (boxWidth(term) + BOX_GAP) * (boxHeight(term) + 80)));
  const room = Math.max(width, 1.3 * Math.sqrt(area));
  const rows = [];
  const add = (row, width, height, gap) => {
    const slot = { row, width, height, room: width + gap, x: 0, above: new Set(), below: new Set() };
    (rows[row] ??= []).push(slot);
    return slot;
  };
  const slots = new Map();
  for (const [term, row] of assignRows(arrows, room)) {
    slots.set(term, add(2 * row, boxWidth(term), boxHeight(term), BOX_GAP));
  }
  const trunks = new Map();
  const trunk = (name, row) => {
    const key = `${name} ${row}`;
    if (!trunks.has(key)) trunks.set(key, add(row, 0, 0, TRUNK_GAP));
    return trunks.get(key);
  };
  const [leaving, arriving] = ["from", "to"].map((end) => Map.groupBy(arrows, (arrow) => arrow[end]));
  const routes = arrows.map((arrow) => {
    const [from, to] = [slots.get(arrow.from), slots.get(arrow.to)];
    const [upper, lower] = from.row < to.row ? [from, to] : [to, from];
    // The end with more arrows has the trunk, and the label is next to the other.
    const fans = leaving.get(arrow.from).length >= arriving.get(arrow.to).length;
    const name = fans ? `from ${arrow.from.id}` : `to ${arrow.to.id}`;
    const row = from !== to && (fans ? to : from) === lower ? lower.row - 1 : upper.row + 1;
    const label = add(row, labelWidth(arrow), LABEL_LINE, LABEL_GAP);
    const route = from === to ? [upper, label] : [upper];
    for (let between = upper.row + 1; between < lower.row; between += 1) {
      route.push(between === row ? label : trunk(name, between));
    }
    if (from !== to) route.push(lower);
    route.slice(1).forEach((slot, place) => {
      slot.above.add(route[place]);
      route[place].below.add(slot);
    });
    return { arrow, label, route, isUpwards: from.row > to.row };
  });
  placeAcross(rows, room);
  placeDown(rows);
  return { slots, routes };
}
