// The table of all calls, and its filters. Those that allocate come first.

function makeRow(call, lives, why) {
  const text = [describe(call.location), call.callee, call.caller, why, call.leads_to?.name]
      .join(" ").toLowerCase();
  return {call, lives, why, text};
}

const callRows = [
  ...report.allocating_calls.map(
      call => makeRow(call, fallback(call), `${call.cause}: ${call.reason}`)),
  ...report.elided.map(
      call => makeRow(call, call.place, `elided by ${call.rule}${describeBound(call)}`)),
];

function leadsTo({leads_to: next}) {
  return next ? [element("div", {className: "faint"}, "It leads to ", nameOf(next.name),
                         ` ${describe(next.location)}`)]
              : [];
}

function drawCall({call, lives, why}) {
  const elided = "place" in call;
  const units = call.units > 1 ? ` (in ${number(call.units)} units)` : "";
  return element("tr", {},
                 cell("place", describe(call.location), element("span", {className: "faint"}, units)),
                 cell("name", elided ? calleeLink(call) : nameOf(call.callee)),
                 cell("name", nameOf(call.caller)),
                 livesCell(lives),
                 cell("number", elided ? number(call.bytes) : ""),
                 ...runsCells(call),
                 cell("name", why, ...leadsTo(call)));
}

// With a `group` of `report.causes`, also filters by its obstacle.
function filterCalls(group) {
  const lives = byId("lives-filter").value;
  const cause = byId("cause-filter").value;
  const rows = matching(callRows, byId("call-filter").value).filter(
      row => (!lives || row.lives === lives) && (!cause || row.call.cause === cause) &&
             (!group || row.call.obstacle === group.obstacle));
  byId("call-count").value = `${number(rows.length)} of ${counted(callRows.length, "call")}`;
  showPaged(byId("call-rows"), byId("more-calls"), rows, drawCall);
}

// Shows just the calls of one entry of `report.causes`.
function showCause(group) {
  byId("call-filter").value = "";
  byId("lives-filter").value = fallback(group);
  byId("cause-filter").value = group.cause;
  filterCalls(group);
  byId("calls").scrollIntoView();
}

function setUpCalls() {
  for (const lives of new Set(callRows.map(row => row.lives)))
    byId("lives-filter").add(new Option(lives, lives));
  for (const cause of new Set(report.causes.map(group => group.cause)))
    byId("cause-filter").add(new Option(cause, cause));
  for (const id of ["call-filter", "lives-filter", "cause-filter"])
    byId(id).oninput = () => filterCalls();
  filterCalls();
}

setUpCalls();
