// The schedule, and questions about it. Times are in ticks; a bar is an index into plan.job.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);

const nameOf = (job) => plan.labels[job][0];
const numberedColour = (number) =>
  number < 0 ? plan.noFamily : plan.colours[number % plan.colours.length];
const jobColour = (job) => numberedColour(view.byFamily ? plan.familyOfJob[job] : job);
const barColour = (bar) => numberedColour(view.byFamily ? plan.familyOfBar[bar] : plan.job[bar]);
const lateJobs = new Map(plan.late.map((each) => [each.job, each]));
const outlinedBars = new Set(plan.outlined);
const criticalBars = new Set(plan.critical);

const rowOf = [];
const routeOf = plan.labels.map(() => []);
for (const row of plan.rows) {
  for (let bar = row.bars[0]; bar < row.bars[1]; bar++) {
    rowOf[bar] = row;
    routeOf[plan.job[bar]].push(bar);
  }
}

plan.rows.forEach((row, index) => {
  row.closed = plan.calendars[plan.calendarOfRow[index]];
  row.spans = [];
});
for (const [kind, job, row, start, end] of plan.spans)
  plan.rows[row].spans.push({ kind: plan.kinds[kind], job, start, end });

const pausesOf = new Map();
for (const [bar, start, end] of plan.pauses) {
  if (!pausesOf.has(bar)) pausesOf.set(bar, []);
  pausesOf.get(bar).push([start, end]);
}

/** The start and end of each part that its pauses leave of a bar. */
function piecesOf(bar) {
  const pieces = [[plan.start[bar], plan.end[bar]]];
  for (const [start, end] of pausesOf.get(bar) ?? []) {
    pieces.at(-1)[1] = start;
    pieces.push([end, plan.end[bar]]);
  }
  return pieces.filter(([start, end]) => start < end);
}

/** By name, the length of each kind of span that belongs to a bar. */
function spanLengths(bar) {
  const lengths = new Map();
  for (const { kind, job, start, end } of rowOf[bar].spans)
    if (job === plan.job[bar]) lengths.set(kind.name, (lengths.get(kind.name) ?? 0) + end - start);
  return [...lengths];
}

/** How long the job queued between its previous operation and this one. */
function waitBefore(bar) {
  const route = routeOf[plan.job[bar]];
  const step = route.indexOf(bar);
  return step ? plan.start[bar] - plan.end[route[step - 1]] : 0;
}

/** The first index that passes a test which all later ones pass too; else `high`. */
function firstIndex(low, high, passes) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The row's first bar that ends after the time, or the end of its range. */
const firstBarAfter = (row, time) => firstIndex(...row.bars, (bar) => plan.end[bar] > time);

/** Strings among the children become text nodes, so a name is never markup. */
function filled(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  for (const child of children) node.append(child);
  return node;
}

const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS(byId("axis").namespaceURI, tag), attributes, children);
