// The panel, which tells about what is chosen. It is there only while something is.

/** The most entries of one list, and the most lines of a term in an entry. */
const [LISTED, LINES_LISTED] = [100, 4];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (text, onclick) => element("button", { onclick }, text);
const entry = (text, onclick, code) => element("p", {}, button(text, onclick), code);
const plain = (text) => element("code", {}, textOf(text));
const marked = ([before, part, after]) => element("code", {}, before, element("mark", {}, part), after);

/** Only the lines that the marked part is on, and only the first few of those. */
function excerpt([before, part, after]) {
  const lead = before.slice(before.lastIndexOf("\n") + 1);
  const indent = new RegExp(`^ {0,${lead.length - lead.trimStart().length}}`);
  const lines = part.split("\n").map((line, number) => (number > 0 ? line.replace(indent, "") : line));
  const rest = lines.length > LINES_LISTED ? " …" : after.split("\n")[0] + (after.includes("\n") ? " …" : "");
  const opening = (before.includes("\n") ? "… " : "") + lead.trimStart();
  return marked([opening, lines.slice(0, LINES_LISTED).join("\n"), rest]);
}

function list(items, describe) {
  const rest = items.length > LISTED ? [element("p", {}, `… and ${(items.length - LISTED).toLocaleString("en")} more`)] : [];
  return [...items.slice(0, LISTED).map(describe), ...rest];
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
    element("div", { className: "conclusion" }, element("span", {}, textOf(conclusion))),
    element("div", { className: "rule" }, rule),
  );
}

function openPanel(title, parts, actions = []) {
  byId("title").textContent = title;
  byId("actions").replaceChildren(...actions);
  byId("details").replaceChildren(...parts);
  byId("panel").hidden = false;
  byId("details").scrollTo(0, 0);
}

function closePanel() {
  byId("panel").hidden = true;
  highlight([]);
}
