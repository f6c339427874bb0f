// The part of the graph that the picture shows.

/** The most steps that one click adds. */
const AT_ONCE = 24;
/** The fewest steps that are folded: of a run with no other steps, and of one whose others are hidden. */
const SHORTEST_FOLD = 4;
const SHORTEST_BRANCHING_FOLD = 30;

const shownSteps = new Set();
/** The terms that no fold hides. */
const kept = new Set();

const isShown = (step) => shownSteps.has(step);
const hiddenSteps = (term) => term.out.filter((step) => !isShown(step));

/** Shows more steps of a term, and where a long straight run after one of them ends. */
function expand(term) {
  kept.add(term);
  for (const step of hiddenSteps(term).slice(0, AT_ONCE)) {
    const run = straightRun(step.to);
    for (const next of run.length < SHORTEST_FOLD ? [step] : [step, ...run]) shownSteps.add(next);
  }
  term.out.filter(isShown).forEach((step) => kept.add(step.to));
}

function collapse(term) {
  term.out.forEach((step) => shownSteps.delete(step));
  const reached = shownTerms();
  for (const step of shownSteps) {
    if (!reached.has(step.from)) shownSteps.delete(step);
  }
}

function shownTerms() {
  const reached = new Set([start]);
  for (const term of reached) term.out.filter(isShown).forEach((step) => reached.add(step.to));
  return reached;
}

/** Shows a term, at the end of a shortest path from the start unless it has a way there already. */
function include(term) {
  if (!shownTerms().has(term)) shortestPath(start, (other) => other === term).forEach((step) => shownSteps.add(step));
  kept.add(term);
}

/** The terms that get a box, and the arrows. An arrow has one step, or a run that is folded. */
function folded() {
  const only = (list) => list.filter(isShown).length === 1;
  const isInner = (term) => term !== start && !kept.has(term) && only(term.into) && only(term.out);
  const [boxes, arrows] = [new Set([start]), []];
  const seen = new Set([start]);
  for (const term of seen) {
    for (const first of term.out.filter(isShown)) {
      const run = [first];
      while (isInner(run.at(-1).to)) run.push(run.at(-1).to.out.find(isShown));
      const branches = run.slice(1).some((step) => step.from.out.length > 1);
      const isFolded = run.length >= (branches ? SHORTEST_BRANCHING_FOLD : SHORTEST_FOLD);
      for (const part of isFolded ? [run] : run.map((step) => [step])) {
        const [from, to] = [part[0].from, part.at(-1).to];
        arrows.push({ from, to, steps: part, label: isFolded ? counted(part.length, "step") : part[0].rule });
        boxes.add(to);
      }
      seen.add(run.at(-1).to);
    }
  }
  return { boxes: [...boxes], arrows };
}
