// What a shop may have besides its operations: closed times, spans, due times and progress.

const DUE_FLAG = "M-5 -9h10L0 0z";

const chosenJob = () => (view.lit.size === 1 ? [...view.lit][0] : null);

/** Each due time in sight, or only the chosen job's. Of those at one pixel, a missed one wins. */
function duesInSight(scale) {
  const job = chosenJob();
  const dues = job === null ? plan.dues : [[plan.due[job] ?? -1, lateJobs.has(job)]];
  const byPixel = new Map();
  for (const [time, isMissed] of dues) {
    const x = Math.round(scale.x(time));
    if (time >= 0 && x >= 0 && x <= scale.width + 1 && (isMissed || !byPixel.has(x)))
      byPixel.set(x, { x, time, kind: isMissed ? "due missed" : "due" });
  }
  return [...byPixel.values()]
    .filter(({ kind }) => kind !== "due" || byPixel.size <= plan.mostKeptFlags)
    .sort((a, b) => a.kind.length - b.kind.length);
}

/** At the foot of the axis: where time is drawn shorter, and a flag for each due time. */
function axisSigns(scale) {
  const signs = [];
  for (const [start, end] of isShortened ? plan.short : []) {
    const [left, right] = [start, end].map((time) => clamp(scale.x(time), 0, scale.width));
    const [x1, x2] = [left, right].map(scale.percent);
    if (right - left > 1) signs.push(svg("line", { x1, x2, y1: "94%", y2: "94%", class: "short" }));
  }
  for (const { x, time, kind } of duesInSight(scale)) {
    const flag = svg("path", { d: DUE_FLAG, class: kind }, svg("title", {}, `Due ${formatDue(time)}`));
    signs.push(svg("svg", { x: scale.percent(x), y: "100%", class: "flag" }, flag));
  }
  const x = plan.past ? scale.x(plan.past.now) : -1;
  if (x >= 0 && x <= scale.width + 1)
    signs.push(svg("text", { x: scale.percent(x), y: "100%", dy: -2, class: "now" }, "Now"));
  return signs;
}

function paintClosed(row, scale, paths) {
  const [from, to] = timesInView();
  const first = firstIndex(0, row.closed.length, (index) => row.closed[index][1] > from);
  for (let index = first; row.closed[index]?.[0] < to; index++) {
    const [left, right] = row.closed[index].map(scale.clipped);
    if (right - left > 0.5) paths.add("closed", box(left, right, row, plan.rowHeight));
  }
  for (const [start, end] of row.downtime.filter(([start, end]) => end > from && start < to))
    paths.add("downtime", box(scale.clipped(start), scale.clipped(end), row, plan.rowHeight));
}

/** On the bar's upper left corner, or at the edge of the plot. */
function paintBadge(bar, left, paths) {
  const { badge = [], fill } = statusOfBar(bar);
  const [x, y] = [Math.max(left, 0) + 5, rowOf[bar].middle - plan.barHeight / 2 - 1];
  const corners = badge.map(([across, down]) => `${(x + across).toFixed(1)} ${y + down}`);
  if (corners.length) paths.add(`badge is-${statusOfBar(bar).word}`, `M${corners.join("L")}z`, fill);
}

/** How much of a crew or a buffer is in use, with the chosen job's uses in front. */
function paintLevels(row, scale, { bars, front }) {
  const [from, to] = timesInView();
  for (const [start, end, top, bottom, isFull] of row.resource.levels) {
    if (end < from || start > to) continue;
    const [left, right] = [start, end].map(scale.clipped);
    const shape = `M${left} ${top}H${right}V${bottom}H${left}z`;
    bars.add(`level${isAnyLit() ? " faded" : ""}`, shape, plan.levelFills[Number(isFull)]);
  }
  for (const { jobs, start, end } of chosenJob() === null ? [] : row.resource.uses) {
    if (!jobs.includes(chosenJob())) continue;
    const shape = box(scale.clipped(start), scale.clipped(end), row, plan.spanHeight);
    front.add("span edged", shape, jobColour(chosenJob()).fill);
  }
}

function paintSpans(row, scale, paths) {
  const [from, to] = timesInView();
  for (const { kind, jobs, start, end, isInside } of row.spans) {
    if (end < from || start > to) continue;
    const [left, right] = [scale.clipped(start), scale.clipped(end)];
    const look = `span${right - left > 3 ? " edged" : ""}${lookOf(barOf(jobs[0], row.stage))}`;
    const middle = row.middle + (isInside * (plan.barHeight - plan.pauseHeight)) / 2;
    const height = isInside ? plan.pauseHeight : plan.spanHeight;
    paths.add(look, box(left, right, { middle }, height), kind.fill);
  }
}
