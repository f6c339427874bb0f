// What a click does, and the first view.

/** The most terms of a graph that opens whole, and the most steps outside folds that "All" shows. */
const [SMALL, DRAWABLE] = [24, 1000];

/** Brings the picture up to date, marks some terms and steps, and shows the first of them. */
function choose(main, marks, near = marks) {
  redraw(main);
  highlight([main, ...marks]);
  bringIntoView(main, near);
}

const stepEntry = (step, way) => entry(`${step.rule} ${way}`, () => chooseStep(step), excerpt(step.redex.map(textOf)));
const onwards = (step) => stepEntry(step, `to term ${step.to.id}`);

function chooseTerm(term) {
  include(term);
  const notes = [[term === start, "the start"], [isNormal(term), "a normal form"], [!term.isExplored, "which may have more steps"]];
  const [way, isOpen] = [shortestPath(term, isNormal), term.out.some(isShown)];
  const actions = [
    term !== start && button("Path from the start", () => choosePathTo(term)),
    way?.length > 0 && button("Path to a normal form", () => choosePath(way)),
    hiddenSteps(term).length > 0 && button(isOpen ? "Show more steps" : "Show its steps", () => openTerm(term)),
    isOpen && button("Hide its steps", () => closeTerm(term)),
  ];
  const into = term.into.filter((step) => step.from !== term);
  openPanel(
    [`Term ${term.id}`, ...notes.filter(([holds]) => holds).map(([, note]) => note)].join(", "),
    [
      element("p", {}, plain(term.text)),
      ...list(term.out, onwards),
      ...list(into, (step) => stepEntry(step, `from term ${step.from.id}`)),
    ],
    actions.filter(Boolean),
  );
  const out = term.out.filter(isShown);
  choose(term, out, out.map((step) => step.to));
}

function openTerm(term) {
  include(term);
  expand(term);
  chooseTerm(term);
}

function closeTerm(term) {
  collapse(term);
  chooseTerm(term);
}

function chooseStep(step) {
  include(step.from);
  shownSteps.add(step);
  kept.add(step.to);
  openPanel(`A step by ${step.rule}`, [
    entry(`from term ${step.from.id}`, () => chooseTerm(step.from), marked(step.redex.map(textOf))),
    entry(`to term ${step.to.id}`, () => chooseTerm(step.to), plain(step.to.text)),
    inference(step.derivation),
  ]);
  choose(step, [step.from, step.to]);
  byId("details").querySelector("mark").scrollIntoView({ block: "nearest" });
}

function chooseFold(run) {
  const unfold = (part) => () => {
    part.forEach((step) => kept.add(step.from).add(step.to));
    closePanel();
    choose(part[0].from, part, part.map((step) => step.to));
  };
  const actions =
    run.length <= 2 * AT_ONCE
      ? [button("Unfold", unfold(run))]
      : [
          button(`Unfold the first ${AT_ONCE}`, unfold(run.slice(0, AT_ONCE))),
          button(`Unfold the last ${AT_ONCE}`, unfold(run.slice(-AT_ONCE))),
        ];
  const [from, to] = [run[0].from, run.at(-1).to];
  openPanel(`${counted(run.length, "step")} from term ${from.id} to term ${to.id}`, list(run, onwards), actions);
  choose(run[0], [from, to]);
}

/** Shows a path that has a step, and that starts at a term in the picture. */
function choosePath(path) {
  const [from, to] = [path[0].from, path.at(-1).to];
  path.forEach((step) => shownSteps.add(step));
  kept.add(to);
  const origin = from === start ? "the start" : `term ${from.id}`;
  openPanel(`Term ${to.id}${isNormal(to) ? ", a normal form" : ""}`, [
    element("p", {}, plain(to.text)),
    element("h3", {}, `A shortest path from ${origin} has ${counted(path.length, "step")}`),
    ...list(path, onwards),
  ]);
  choose(to, path, [from, ...path.map((step) => step.to)]);
}

function choosePathTo(term) {
  if (term === start) chooseTerm(term);
  else choosePath(shortestPath(start, (other) => other === term));
}

function find(query) {
  if (query.trim() === "") return closePanel();
  const pattern = patternFor(query);
  const found = terms.filter((term) => pattern.test(textOf(term.text)));
  const describe = (term) => {
    const { 0: match, index, input } = pattern.exec(textOf(term.text));
    const parts = [input.slice(0, index), match, input.slice(index + match.length)];
    return entry(`path to term ${term.id}`, () => choosePathTo(term), excerpt(parts));
  };
  openPanel(`Found ${counted(found.length, "term")}`, list(found, describe));
  highlight(found);
}

/** Shows the whole picture if it can then be read, and otherwise its top. */
function overview() {
  closePanel();
  redraw();
  fit();
  bringIntoView(start);
}

function showAll() {
  steps.forEach((step) => shownSteps.add(step));
  closePanel();
  redraw();
  fit();
}

function reset() {
  [shownSteps, kept].forEach((set) => set.clear());
  if (terms.length <= SMALL && steps.length <= DRAWABLE) {
    steps.forEach((step) => shownSteps.add(step));
    terms.forEach((term) => kept.add(term));
  } else {
    expand(start);
  }
  overview();
}

stage.addEventListener("click", (event) => {
  const { term, steps: run } = meaningAt(event);
  if (term) openTerm(term);
  else if (run?.length > 1) chooseFold(run);
  else if (run) chooseStep(run[0]);
});

let visits = 0;
const isStraight = (step) => step.from.into.length === 1 && step.from.out.length === 1;
byId("go-start").onclick = () => chooseTerm(start);
byId("go-normal").onclick = () => choosePathTo(normalForms[visits++ % normalForms.length]);
byId("go-normal").disabled = normalForms.length === 0;
byId("all").onclick = showAll;
byId("all").disabled = steps.filter((step) => !isStraight(step)).length > DRAWABLE;
byId("fold").onclick = () => {
  kept.clear();
  overview();
};
byId("reset").onclick = reset;
byId("zoom-in").onclick = () => zoom(1.5);
byId("zoom-out").onclick = () => zoom(1 / 1.5);
byId("fit").onclick = fit;
byId("close").onclick = closePanel;
byId("search").oninput = (event) => find(event.target.value);
window.addEventListener("keydown", (event) => event.key === "Escape" && closePanel());

byId("counts").textContent = [
  counted(terms.length, "term"),
  counted(steps.length, "step"),
  counted(normalForms.length, "normal form"),
].join(", ");
reset();
