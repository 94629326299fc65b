// What the parts of the page share. A string from the report enters the page
// only as a text node or a property, and never as markup.

const byId = id => document.getElementById(id);
const report = JSON.parse(byId("report").textContent);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const cell = (className, ...children) => element("td", {className}, ...children);
const link = (text, onclick) => element("button", {className: "link", onclick}, text);
const number = count => count.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const describe = at => at ? `${at.file}:${at.line}:${at.column}` : "<unknown>";

const shortNames = new Map(Object.entries(report.short_names));
const hasProfile = [...report.allocating_calls, ...report.types].some(item => "runs" in item);

// Both forms of a long name. The box at the top of the page chooses one.
function nameOf(name) {
  if (!shortNames.has(name))
    return name;
  return element("span", {title: name}, element("span", {className: "short"}, shortNames.get(name)),
                 element("span", {className: "whole"}, name));
}

const runsCells = item => hasProfile ? [cell("number", "runs" in item ? number(item.runs) : "")] : [];

// Where a call that was not elided has its frame.
const fallback = call => call.frame_stack ? "frame stack" : call.recycled ? "recycled" : "heap";
const livesCell = lives => cell(`word ${lives.replace(" ", "-")}`, lives);

function describeBound(call) {
  if (!call.bound)
    return "";
  return call.frame === null ? " (bound)"
                             : ` (bound, needs ${number(report.frames[call.frame].bytes)})`;
}

// The items whose `text` has every word of the query, in either case.
function matching(items, query) {
  const words = query.toLowerCase().split(/\s+/);
  return items.filter(item => words.every(word => item.text.includes(word)));
}

// Fills `list` a page at a time: a large build has more rows than a browser
// lays out quickly.
function showPaged(list, moreButton, items, draw, pageSize = 200) {
  list.replaceChildren();
  moreButton.onclick = () => {
    const shown = list.childElementCount;
    list.append(...items.slice(shown, shown + pageSize).map(draw));
    const rest = items.length - list.childElementCount;
    moreButton.hidden = rest === 0;
    moreButton.textContent = `Show more (${number(rest)} left)`;
  };
  moreButton.onclick();
}
