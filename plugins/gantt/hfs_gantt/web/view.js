// What the reader is looking at: a stretch of the axis, and the jobs that are lit.

const view = {
  from: 0,
  length: axisLength(),
  lit: new Set(),
  showCritical: true,
  byFamily: plan.byFamily,
};
const isFaded = (job) => view.lit.size > 0 && !view.lit.has(job);
const isBarFaded = (bar) => jobsOf(bar).every(isFaded);
/** Of a load, the job that is lit; else its first. */
const jobAt = (bar) => jobsOf(bar).find((job) => view.lit.has(job)) ?? plan.job[bar];
const timesInView = () => [timeAt(view.from), timeAt(view.from + view.length)];

// Close enough for the shortest operation to fill a fifth of the width.
const shortestView = plan.start.reduce(
  (least, start, bar) => Math.min(least, 5 * (placeOf(plan.end[bar]) - placeOf(start))),
  axisLength(),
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

/** Moves along the time axis if none of the job's operations is in sight. */
function bringIntoView(job) {
  const route = routeOf[job];
  const [from, to] = timesInView();
  const inSight = (bar) => plan.end[bar] > from && plan.start[bar] < to;
  if (route.length && !route.some(inSight))
    showTimes(placeOf(plan.start[route[0]]) - view.length / 10);
}

/** The same times stay in sight. */
function setShortened(value) {
  const [times, showsAll] = [timesInView(), view.length >= axisLength()];
  isShortened = value;
  const [from, to] = showsAll ? [0, axisLength()] : times.map(placeOf);
  showTimes(from, to - from);
}

function light(jobs) {
  view.lit = new Set(jobs);
  showRoute(jobs.length === 1 ? jobs[0] : null);
  markLitJobs();
  requestRepaint();
}
