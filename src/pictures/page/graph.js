// The whole graph, and the ways through it.

const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

const data = JSON.parse(byId("data").textContent);
/** The data has each text as the numbers of its lines. Few are ever looked at. */
const textOf = (numbers) => numbers.map((number) => data.lines[number]).join("\n");
const terms = data.terms.map((text, id) => {
  const [columns, lines] = data.boxes[id];
  return { id, text, columns, lines, isExplored: id < data.explored, out: [], into: [] };
});
const steps = data.steps.map(([from, to, redex, derivation, rule], id) => {
  const step = { id, from: terms[from], to: terms[to], redex, derivation, rule };
  step.from.out.push(step);
  step.to.into.push(step);
  return step;
});

const start = terms[0];
const isNormal = (term) => term.isExplored && term.out.length === 0;
/** The nearest come first, since terms are numbered breadth first. */
const normalForms = terms.filter(isNormal);

/** The steps of a shortest path to a term that `isGoal` accepts, or null if there is none. */
function shortestPath(from, isGoal) {
  const arrivals = new Map([[from, null]]);
  for (const term of arrivals.keys()) {
    if (isGoal(term)) {
      const path = [];
      for (let step = arrivals.get(term); step; step = arrivals.get(step.from)) path.push(step);
      return path.reverse();
    }
    for (const step of term.out) {
      if (!arrivals.has(step.to)) arrivals.set(step.to, step);
    }
  }
  return null;
}

/** The steps that follow from a term for as long as there is one way in and one way out. */
function straightRun(term) {
  const run = [];
  for (; term !== start && term.into.length === 1 && term.out.length === 1; term = term.out[0].to) {
    run.push(term.out[0]);
  }
  return run;
}
