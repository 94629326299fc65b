// The map of nested frames. A trail is the path from an outermost frame to the
// one in view; each step has a `name` and the index of its `frame`.

// Drawn in full, nested frames can take exponentially many boxes. Zooming in
// shows what these limits leave out.
const maxLevels = 5;
const maxBoxes = 400;
const minShare = 0.02;

const percent = (part, whole) => `${whole ? 100 * part / whole : 0}%`;

// Only an outermost frame can be a recycled block: a nested one lies in its slot.
const describeRecycled = frame => frame.recycled ? " (recycled)" : "";

function hueOf(name) {
  let hue = 0;
  for (const character of name)
    hue = (hue * 31 + character.codePointAt(0)) % 359;
  return hue;
}

function drawBox(name, bytes, note, where, onclick) {
  const text = `${number(bytes)} ${name}${note}`;
  const label = element(onclick ? "button" : "span", {className: "label", onclick},
                        `${number(bytes)} `, nameOf(name), note);
  const box = element("div", {className: "box", title: `${text}\n${where}`}, label);
  box.style.setProperty("--hue", hueOf(name));
  return box;
}

// Puts slots that overlap into different lanes. They come in order of offset.
function assignLanes(slots) {
  const lanes = [];
  for (const slot of slots) {
    let lane = lanes.find(candidate => candidate.end <= slot.offset);
    if (!lane)
      lanes.push(lane = {end: 0, entries: []});
    lane.entries.push({slot, gap: slot.offset - lane.end});
    lane.end = slot.offset + slot.bytes;
  }
  return lanes;
}

// Draws the parts of a frame into its box, which is `bytes` wide and takes
// `share` of the map. Returns the boxes that have parts in their turn.
function drawParts({box, bytes, share, trail}) {
  const frame = report.frames[trail.at(-1).frame];
  const parts = box.appendChild(element("div", {className: "parts"}));
  if (!frame.forwards) {
    const ownBytes = frame.bytes - frame.nested_bytes;
    const own = drawBox("own state", ownBytes, "", "promise, parameters, locals, padding", null);
    own.classList.add("own");
    parts.appendChild(own).style.width = percent(ownBytes, bytes);
  }

  const lanes = parts.appendChild(element("div", {className: "lanes"}));
  lanes.style.width = percent(frame.nested_bytes, bytes);
  const nested = [];
  for (const {entries} of assignLanes(frame.slots)) {
    const lane = lanes.appendChild(element("div", {className: "lane"}));
    for (const {slot, gap} of entries) {
      const callee = report.frames[slot.frame];
      const inner = [...trail, {name: slot.callee, frame: slot.frame}];
      const note = (callee?.forwards ? " (forwards)" : "") + describeBound(slot);
      const child = drawBox(slot.callee, slot.bytes, note, describe(slot.location),
                            callee ? () => zoom(inner) : null);
      lane.append(child);
      child.style.marginLeft = percent(gap, frame.nested_bytes);
      child.style.width = percent(slot.bytes, frame.nested_bytes);
      if (callee?.slots.length)
        nested.push({box: child, bytes: slot.bytes, share: share * slot.bytes / bytes, trail: inner});
    }
  }
  return nested;
}

function showVariables(frame) {
  const ownBytes = frame.bytes - frame.nested_bytes;
  const draw = ({name, bytes, shared, location}) => element("tr", {},
      cell("number", number(bytes)),
      cell("word", element("meter", {max: ownBytes, value: bytes})),
      cell("name", name, shared ? " (shared)" : ""),
      cell("name", location ? `${location.file}:${location.line}` : ""));
  const rest = frame.other_bytes ? [{name: "other", bytes: frame.other_bytes}] : [];
  byId("variables").hidden = !frame.variables;
  byId("variable-rows").replaceChildren(...[...frame.variables ?? [], ...rest].map(draw));
}

function zoom(trail) {
  const steps = trail.slice(0, -1).flatMap(
      (step, index) => [link(nameOf(step.name), () => zoom(trail.slice(0, index + 1))), " › "]);
  const frame = report.frames[trail.at(-1).frame];
  byId("trail").replaceChildren(...steps, element("b", {}, nameOf(trail.at(-1).name)),
                                element("span", {className: "faint"}, ` ${describe(frame.location)}`));
  for (const entry of byId("frame-list").children)
    entry.setAttribute("aria-current", Number(entry.value) === trail[0].frame);

  const note = trail.length === 1 ? describeRecycled(frame) : "";
  const root = drawBox(frame.name, frame.bytes, note, describe(frame.location), null);
  // Breadth first: the loop also visits what it appends.
  const queue = [{box: root, bytes: frame.bytes, share: 1, trail}];
  let boxes = 0;
  for (const item of queue) {
    const slots = report.frames[item.trail.at(-1).frame].slots.length;
    const fits = item.trail.length - trail.length < maxLevels && item.share >= minShare &&
                 boxes + slots <= maxBoxes;
    if (item.box === root || fits) {
      boxes += slots;
      queue.push(...drawParts(item));
    } else {
      item.box.firstChild.append(" …");
    }
  }
  byId("map").replaceChildren(root);
  showVariables(frame);
}

const showFrame = index => zoom([{name: report.frames[index].name, frame: index}]);

// The name of an elided call's callee, which leads to its frame if that is known.
function calleeLink(call) {
  if (call.frame === null)
    return nameOf(call.callee);
  return link(nameOf(call.callee), () => {
    showFrame(call.frame);
    byId("frames").scrollIntoView();
  });
}

function setUpMap() {
  const frames = report.frames.map((frame, index) => {
    const title = `${frame.name}${describeRecycled(frame)}\n${describe(frame.location)}`;
    return {frame, index, title, text: title.toLowerCase()};
  }).filter(({frame}) => !frame.forwards);
  const draw = ({frame, index, title}) => element("button", {
    className: "listed",
    value: index,
    title,
    onclick: () => showFrame(index),
  }, element("b", {}, number(frame.bytes)), nameOf(frame.name),
     element("span", {className: "recycled"}, describeRecycled(frame)));

  const filter = byId("frame-filter");
  filter.oninput = () =>
      showPaged(byId("frame-list"), byId("more-frames"), matching(frames, filter.value), draw);
  filter.oninput();
  byId("frames").hidden = report.frames.length === 0;
  if (frames.length)
    showFrame(frames[0].index);
}

setUpMap();
