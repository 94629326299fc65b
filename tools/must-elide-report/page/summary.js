// The top of the page: the totals, the hottest calls, the types, the causes, and the storage.

function drawHotCall(call) {
  return element("tr", {},
                 cell("number", number(call.runs)),
                 cell("name", describe(call.location)),
                 cell("name", nameOf(call.callee)),
                 cell("name", nameOf(call.caller)),
                 cell("word", call.cause));
}

function drawType(type) {
  const counts = [type.calls, type.awaited, type.untracked];
  return element("tr", {}, ...counts.map(count => cell("number", number(count))),
                 ...runsCells(type), cell("name", type.name));
}

const drawFlag = ({flag, note}) =>
    [element("dt", {}, "Try ", element("code", {}, flag)), element("dd", {className: "faint"}, note)];

const untracked = report.types.reduce((sum, type) => sum + type.untracked, 0);

function drawCause(group) {
  return element("tr", {},
                 cell("number", number(group.calls)),
                 ...runsCells(group),
                 cell("cause", link(group.cause, () => showCause(group)),
                      element("div", {className: "faint"}, group.meaning)),
                 livesCell(fallback(group)),
                 cell("", group.advice));
}

function drawStorage(call) {
  const full = call.capacity ? Math.floor(100 * call.bytes / call.capacity) : 100;
  return element("tr", {},
                 cell("number", number(call.bytes)),
                 cell("number", number(call.capacity)),
                 cell("word", element("meter", {max: 100, value: full}), `${full}%`),
                 cell("word", call.place),
                 cell("name", calleeLink(call), describeBound(call)),
                 cell("name", nameOf(call.caller)),
                 cell("name", describe(call.location)));
}

function describeTotals() {
  const callsIn = lives => report.allocating_calls.filter(call => fallback(call) === lives).length;
  const recycled = callsIn("recycled");
  // One coroutine may have several entries in `report.frames`.
  const coroutines = new Set(report.frames.filter(frame => frame.recycled).map(
      frame => `${frame.symbol} ${describe(frame.location)}`)).size;
  return `${counted(report.units, "unit")}: ${counted(report.elided_calls, "call")} elided, ` +
         `${number(callsIn("frame stack"))} on the frame stack, ` +
         (recycled ? `${number(recycled)} recycled, ` : "") +
         `${number(callsIn("heap"))} on the heap` +
         (untracked && !report.all_calls ? `, ${number(untracked)} untracked` : "") +
         (coroutines ? `; the heap frames of ${counted(coroutines, "coroutine")} are recycled` : "");
}

function setUpSummary() {
  byId("totals").textContent = describeTotals();
  byId("names").hidden = shortNames.size === 0;
  byId("full-names").oninput =
      event => document.body.classList.toggle("full-names", event.target.checked);
  for (const heading of document.querySelectorAll(".runs"))
    heading.hidden = !hasProfile;

  const hottest = report.allocating_calls.filter(call => call.runs && fallback(call) === "heap");
  byId("hottest").hidden = hottest.length === 0;
  showPaged(byId("hottest-rows"), byId("more-hottest"), hottest, drawHotCall, 5);

  byId("types").hidden = untracked === 0;
  byId("type-rows").append(...report.types.map(drawType));
  byId("flags").append(...report.flags.flatMap(drawFlag));
  byId("untracked-note").hidden = Boolean(report.all_calls);

  byId("summary").hidden = report.causes.length === 0;
  byId("causes").append(...report.causes.map(drawCause));
  byId("unmatched").append(...report.unmatched_names.map(
      name => element("p", {className: "heap"}, `'${name}' matches nothing in any unit.`)));

  byId("storage").hidden = report.storage.length === 0;
  showPaged(byId("storage-rows"), byId("more-storage"), report.storage, drawStorage, 20);
}

setUpSummary();
