// The top of the page: the totals, the causes, and the storage.

function drawCause(group) {
  return element("tr", {},
                 cell("number", number(group.calls)),
                 cell("word", link(group.cause, () => showCause(group)),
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
                 cell("name", call.caller),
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
         (coroutines ? `; the heap frames of ${counted(coroutines, "coroutine")} are recycled` : "");
}

function setUpSummary() {
  byId("totals").textContent = describeTotals();

  byId("summary").hidden = report.causes.length === 0;
  byId("causes").append(...report.causes.map(drawCause));
  byId("unmatched").append(...report.unmatched_names.map(
      name => element("p", {className: "heap"}, `'${name}' matches nothing in any unit.`)));

  byId("storage").hidden = report.storage.length === 0;
  showPaged(byId("storage-rows"), byId("more-storage"), report.storage, drawStorage, 20);
}

setUpSummary();
