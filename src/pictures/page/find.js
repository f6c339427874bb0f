// Finding terms by their text, in any spelling of the notation and with any spacing.

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replace(/\s+/g, "\\s*");
/** For each text of a second spelling, such as `\`, the pairs of it and what is printed in its place. */
const spellings = Map.groupBy(data.spellings, ([written]) => written);

/** A pattern for the terms that hold a text. */
function patternFor(query) {
  const longestFirst = [...spellings.keys()].sort((a, b) => b.length - a.length);
  const others = longestFirst.map((text) => escaped(text) + (/\w$/.test(text) ? "\\b" : ""));
  const token = new RegExp(`(\\s*)(${[...others, "\\w+", "\\S"].join("|")})`, "gu");
  const isName = (text) => /^[\p{L}\p{N}_]+$/u.test(text) && !spellings.has(text);
  const tokens = [...query.normalize().trim().matchAll(token)];
  const parts = tokens.map(([, space, text], place) => {
    const choices = [text, ...(spellings.get(text) ?? []).map(([, printed]) => printed)];
    // Only between two names does it matter whether there is a space.
    const joinsNames = place > 0 && isName(text) && isName(tokens[place - 1][2]);
    const gap = joinsNames ? space && "\\s+" : place > 0 ? "\\s*" : "";
    return `${gap}(?:${choices.map(escaped).join("|")})`;
  });
  return new RegExp(parts.join(""), "u");
}
