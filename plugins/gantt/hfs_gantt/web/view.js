// What the reader is looking at: a stretch of time, and the jobs that are lit.

const view = { from: 0, length: plan.span, lit: new Set(), showCritical: true };

// Close enough for the shortest operation to fill a fifth of the width.
const shortestView = plan.start.reduce(
  (least, start, bar) => Math.min(least, 5 * (plan.end[bar] - start)),
  plan.span,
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
  view.length = clamp(length, shortestView, plan.span);
  view.from = clamp(from, 0, plan.span - view.length);
  showZoom();
  requestRepaint();
}

/** The time at `anchor`, a share of the width, stays in its place. */
function zoom(factor, anchor = 0.5) {
  const length = clamp(view.length / factor, shortestView, plan.span);
  showTimes(view.from + (view.length - length) * anchor, length);
}

function zoomToJob(job) {
  const [from, to] = [plan.start[routeOf[job][0]], plan.end[routeOf[job].at(-1)]];
  const length = Math.max((to - from) * 1.1, shortestView);
  showTimes((from + to - length) / 2, length);
}

/** Moves along the time axis if none of the job's operations is in sight. */
function bringIntoView(job) {
  const route = routeOf[job];
  const inSight = (bar) => plan.end[bar] > view.from && plan.start[bar] < view.from + view.length;
  if (route.length && !route.some(inSight)) showTimes(plan.start[route[0]] - view.length / 10);
}

function light(jobs) {
  view.lit = new Set(jobs);
  showRoute(jobs.length === 1 ? jobs[0] : null);
  markLitJobs();
  requestRepaint();
}
