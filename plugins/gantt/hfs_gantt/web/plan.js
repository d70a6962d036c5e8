// The schedule, and questions about it. Times are in ticks; a bar is an index into plan.job.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);

const nameOf = (job) => plan.labels[job][0];
const ownColour = (job) => plan.colours[job % plan.colours.length];
const familyColour = (family) => plan.familyColours[family] ?? plan.noFamily;
const jobColour = (job) => (view.byFamily ? familyColour(plan.familyOfJob[job]) : ownColour(job));
const loads = new Map(plan.loads.map(([bar, jobs, labels]) => [bar, { jobs, labels }]));
const jobsOf = (bar) => loads.get(bar)?.jobs ?? [plan.job[bar]];
const labelsOf = (bar) => loads.get(bar)?.labels ?? plan.labels[plan.job[bar]];

/** A load that holds the chosen job takes its colour. */
function barColour(bar) {
  if (loads.has(bar) && jobsOf(bar).includes(chosenJob())) return jobColour(chosenJob());
  if (!view.byFamily) return loads.has(bar) ? plan.loadColour : ownColour(plan.job[bar]);
  const family = plan.familyOfBar[bar];
  return family === plan.mixed ? plan.loadColour : familyColour(family);
}

const lateJobs = new Map(plan.late.map((each) => [each.job, each]));
const earlyJobs = new Map(plan.early.map((each) => [each.job, each]));
const outlinedBars = new Set(plan.outlined);
const criticalBars = new Set(plan.critical);

const barsOf = ({ bars: [first, stop] }) => Array.from({ length: stop - first }, (_, k) => first + k);

const rowOf = [];
// The latest end so far in the row: reported work may overlap.
const reach = [];
const routeOf = plan.labels.map(() => []);
for (const row of plan.rows) {
  for (let bar = row.bars[0]; bar < row.bars[1]; bar++) {
    rowOf[bar] = row;
    reach[bar] = Math.max(plan.end[bar], bar > row.bars[0] ? reach[bar - 1] : -Infinity);
    for (const job of jobsOf(bar)) routeOf[job].push(bar);
  }
}

plan.rows.forEach((row, index) => {
  row.closed = plan.calendars[plan.calendarOfRow[index]];
  row.downtime = plan.downtime[index];
  row.spans = [];
});
const barOf = (job, stage) => routeOf[job].find((bar) => rowOf[bar].stage === stage);
for (const [number, job, row, start, end, isInside] of plan.spans) {
  // A load has one setup for all its jobs.
  const kind = plan.kinds[number];
  const bar = kind.name === "Setup" ? barOf(job, plan.rows[row].stage) : undefined;
  const jobs = bar === undefined ? [job] : jobsOf(bar);
  plan.rows[row].spans.push({ kind, jobs, start, end, isInside });
}

// A use on a machine is for that machine's whole load.
for (const { row, uses, ...rest } of plan.resources) {
  const listed = uses.map(([job, stage, machine, start, end]) => {
    const bar = machine < 0 ? undefined : barOf(job, stage);
    return { jobs: bar === undefined ? [job] : jobsOf(bar), bar, start, end };
  });
  plan.rows[row].resource = { ...rest, uses: listed };
}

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

/** By name, the length of each kind of span that belongs to a job on a bar. */
function spanLengths(bar, job) {
  const lengths = new Map();
  for (const { kind, jobs, start, end } of rowOf[bar].spans)
    if (jobs.includes(job)) lengths.set(kind.name, (lengths.get(kind.name) ?? 0) + end - start);
  return [...lengths];
}

/** Without lags, closed hours and setups, as in the reasons why a job is late. */
const waitBefore = (bar, job) => plan.waits[job][rowOf[bar].stage];

const statusOfBar = (bar) => plan.past?.statuses[plan.past.statusOfBar[bar]] ?? {};
const isFinished = (bar) => statusOfBar(bar).word === "finished";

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
const firstBarAfter = (row, time) => firstIndex(...row.bars, (bar) => reach[bar] > time);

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
