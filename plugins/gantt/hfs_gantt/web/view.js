// What the reader is looking at: a stretch of the axis, and the jobs or the bars that are lit.

const view = {
  from: 0,
  length: axisLength(),
  lit: new Set(),
  // In place of jobs: the bars of a machine or of a status, or of several machines.
  bars: null,
  machine: null,
  status: null,
  showCritical: true,
  byFamily: plan.byFamily,
};
const isAnyLit = () => view.lit.size > 0 || view.bars !== null;
const isBarLit = (bar) => view.bars?.has(bar) ?? jobsOf(bar).some((job) => view.lit.has(job));
const isBarFaded = (bar) => isAnyLit() && !isBarLit(bar);
/** Of a load, the job that is lit; else its first. */
const jobAt = (bar) => jobsOf(bar).find((job) => view.lit.has(job)) ?? plan.job[bar];
const timesInView = () => [timeAt(view.from), timeAt(view.from + view.length)];

// Close enough for the shortest operation to fill a fifth of the width, or for one hour.
const shortestView = plan.start.reduce(
  (least, start, bar) => Math.min(least, 5 * (placeOf(plan.end[bar]) - placeOf(start)) || least),
  Math.min(axisLength(), plan.dates ? plan.dates.day / 24 : Infinity),
);

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

let repaintIsDue = false;

/** Many events may come within one frame, and they share one repaint. */
function requestRepaint() {
  if (repaintIsDue) return;
  repaintIsDue = true;
  requestAnimationFrame(() => {
    repaintIsDue = false;
    paintChart();
  });
}

function showTimes(from, length = view.length) {
  view.length = clamp(length, shortestView, axisLength());
  view.from = clamp(from, 0, axisLength() - view.length);
  byId("day").value = "";
  showZoom();
  requestRepaint();
}

/** The time at `anchor`, a share of the width, stays in its place. */
function zoom(factor, anchor = 0.5) {
  const length = clamp(view.length / factor, shortestView, axisLength());
  showTimes(view.from + (view.length - length) * anchor, length);
}

function zoomToJob(job) {
  const [from, to] = [plan.start[routeOf[job][0]], plan.end[routeOf[job].at(-1)]].map(placeOf);
  const length = Math.max((to - from) * 1.1, shortestView);
  showTimes((from + to - length) / 2, length);
}

function showDay(start) {
  const [from, to] = [Math.max(start, 0), Math.min(start + plan.dates.day, plan.span)].map(placeOf);
  showTimes(from, to - from);
}

/** How far to scroll, so that neither the axis nor an open panel hides the row. */
function distanceToSight(row) {
  const block = blocks.find(({ rows }) => rows.includes(row));
  const y = block.node.getBoundingClientRect().top + row.middle - block.top;
  const top = byId("toolbar").offsetHeight + byId("axis").getBoundingClientRect().height;
  const bottom = innerHeight - byId("route").offsetHeight - byId("list").offsetHeight;
  const isInSight = y - plan.rowHeight / 2 >= top && y + plan.rowHeight / 2 <= bottom;
  return isInSight ? 0 : y - (2 * top + bottom) / 3;
}

/** Moves along the axis and scrolls, unless one of the bars is in sight. A row may have none. */
function bringIntoView(bars, row = null) {
  // On a small screen, the heading and a panel would leave the chart no room.
  const { top } = byId("toolbar").getBoundingClientRect();
  if (top > innerHeight / 3) scrollBy(0, top);
  const [from, to] = timesInView();
  const inTime = bars.filter((bar) => plan.end[bar] > from && plan.start[bar] < to);
  const rows = new Set(inTime.map((bar) => rowOf[bar]));
  if ([...rows].some((each) => distanceToSight(each) === 0)) return;
  const bar = inTime[0] ?? bars.find((each) => !isFinished(each)) ?? bars[0];
  if (bars.length && !inTime.length) showTimes(placeOf(plan.start[bar]) - view.length / 10);
  if (bars.length || row) scrollBy(0, distanceToSight(rowOf[bar] ?? row));
}

/** The same times stay in sight. */
function setShortened(value) {
  const [times, showsAll] = [timesInView(), view.length >= axisLength()];
  isShortened = value;
  const [from, to] = showsAll ? [0, axisLength()] : times.map(placeOf);
  showTimes(from, to - from);
}

function light(jobs, others = {}) {
  Object.assign(view, { lit: new Set(jobs), bars: null, machine: null, status: null }, others);
  showRoute(chosenJob());
  listMachine();
  markLitJobs();
  requestRepaint();
}

const lightBars = (bars, why) => light([], { bars: new Set(bars), ...why });
