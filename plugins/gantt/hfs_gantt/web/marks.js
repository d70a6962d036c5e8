// What a shop may have besides its operations: closed times, spans and due times.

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
  return signs;
}

function paintClosed(row, scale, paths) {
  const [from, to] = timesInView();
  const first = firstIndex(0, row.closed.length, (index) => row.closed[index][1] > from);
  for (let index = first; row.closed[index]?.[0] < to; index++) {
    const [left, right] = row.closed[index].map(scale.clipped);
    if (right - left > 0.5) paths.add("closed", box(left, right, row, plan.rowHeight));
  }
}

/** How much of a crew or a buffer is in use, with the chosen job's uses in front. */
function paintLevels(row, scale, { bars, front }) {
  const [from, to] = timesInView();
  for (const [start, end, top, bottom, isFull] of row.resource.levels) {
    if (end < from || start > to) continue;
    const [left, right] = [start, end].map(scale.clipped);
    const shape = `M${left} ${top}H${right}V${bottom}H${left}z`;
    bars.add(`level${view.lit.size ? " faded" : ""}`, shape, plan.levelFills[Number(isFull)]);
  }
  for (const { jobs, start, end } of chosenJob() === null ? [] : row.resource.uses) {
    if (!jobs.includes(chosenJob())) continue;
    const shape = box(scale.clipped(start), scale.clipped(end), row, plan.spanHeight);
    front.add("span edged", shape, jobColour(chosenJob()).fill);
  }
}

function paintSpans(row, scale, paths) {
  const [from, to] = timesInView();
  for (const { kind, jobs, start, end } of row.spans) {
    if (end < from || start > to) continue;
    const [left, right] = [scale.clipped(start), scale.clipped(end)];
    const look = `span${right - left > 3 ? " edged" : ""}${jobs.every(isFaded) ? " faded" : ""}`;
    paths.add(look, box(left, right, row, plan.spanHeight), kind.fill);
  }
}
