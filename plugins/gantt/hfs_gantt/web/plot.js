// Draws the bars. The work grows with the pixels in sight, not with the schedule.

const blocks = [...document.querySelectorAll(".block svg")].map((node, index) => {
  const { rows, top, bottom } = plan.blocks[index];
  return { node, top, bottom, rows: plan.rows.slice(...rows) };
});

// The paper's width is unknown while a print is prepared, so labels are fitted to the
// least that A4 or Letter leaves; shapes stretch, and text is placed in percent.
const PRINTED_PAGE_WIDTH = 970;
const LEAST_PRINTED_MARGINS = 266;
// Widths of bars, in pixels.
const HAIRLINE = 2;
const THINNEST_ALONE = 8;
const NARROW_BAR = 14;

let isPrinting = false;

/** Turns times into pixels from the left of the plot. */
function currentScale() {
  const shown = byId("axis").getBoundingClientRect().width;
  // A phone shows fewer columns than it prints.
  const margins = Math.max(byId("chart").offsetWidth - shown, LEAST_PRINTED_MARGINS);
  const width = isPrinting ? PRINTED_PAGE_WIDTH - margins : shown;
  const x = (time) => ((placeOf(time) - view.from) / view.length) * width;
  return {
    width,
    overhang: document.querySelector("thead .busy").offsetWidth + 8,
    x,
    time: (pixels) => timeAt(view.from + (pixels / width) * view.length),
    typicalBar: (plan.typicalBar / view.length) * width,
    clipped: (time) => clamp(x(time), -10, width + 10),
    percent: (pixels) => `${(100 * pixels) / width}%`,
  };
}

function paintChart() {
  // A machine's list is printed without the chart.
  if (!byId("chart").offsetWidth) return;
  const scale = currentScale();
  const marks = axisMarks(scale);
  paintAxis(scale, marks);
  // All positions are read before anything is changed, so the page is laid out only once.
  const wanted = blocks.map((block) => isPrinting || isNearWindow(block.node));
  const links = linksBetweenRows();
  blocks.forEach((block, index) => {
    if (wanted[index]) paintBlock(block, scale, marks, links);
    else if (block.node.firstChild) block.node.replaceChildren();
  });
  byId("found").classList.toggle("advice", scale.typicalBar < NARROW_BAR);
  byId("crowd-key").hidden = !document.querySelector(".crowd");
  byId("critical-key").hidden = !showsCritical() || !plan.critical.length;
}

function isNearWindow(node) {
  const { top, bottom } = node.getBoundingClientRect();
  return bottom > -200 && top < innerHeight + 200;
}

const underline = (bar) => rowOf[bar].middle + plan.barHeight / 2 + 2.5;
const overline = (bar) => rowOf[bar].middle - plan.barHeight / 2 - 3;
const showsCritical = () => view.showCritical && !isAnyLit();
const lookOf = (bar) => (isBarFaded(bar) ? " faded" : isFinished(bar) ? " finished" : "");

/** Lines that may cross blocks: those of the one lit route, or else of the critical path. */
function linksBetweenRows() {
  const isRoute = view.lit.size === 1;
  const bars = isRoute ? routeOf[[...view.lit][0]] : showsCritical() ? plan.critical : [];
  const lines = [];
  bars.slice(1).forEach((bar, step) => {
    const before = bars[step];
    if (rowOf[before] === rowOf[bar]) return;
    // A wait runs along the gap above the row, clear of other jobs' labels.
    const [top, bottom] = isRoute
      ? [rowOf[before].middle, overline(bar)]
      : [underline(before), underline(bar)];
    lines.push({ from: plan.end[before], to: plan.start[bar], top, bottom });
  });
  return { isRoute, lines };
}

/** Gathers shapes of one kind and colour into one path, which keeps the document small. */
class Paths {
  #shapes = new Map();

  add(kind, shape, fill = "") {
    const key = `${kind}|${fill}`;
    this.#shapes.set(key, (this.#shapes.get(key) ?? "") + shape);
  }

  nodes() {
    return [...this.#shapes].map(([key, d]) => {
      const [kind, fill] = key.split("|");
      return svg("path", { class: kind, d, ...(fill && { style: `--fill: ${fill}` }) });
    });
  }
}

function box(left, right, row, height = plan.barHeight) {
  const top = Math.round(row.middle - height / 2);
  return `M${left.toFixed(1)} ${top}H${right.toFixed(1)}v${height}H${left.toFixed(1)}z`;
}

function paintBlock(block, scale, marks, links) {
  const [behind, bars, spans, front, frames, badges] = Array.from({ length: 6 }, () => new Paths());
  const layers = { behind, bars, front, frames, badges, texts: [] };
  const upright = (x) => `M${x} ${block.top}V${block.bottom}`;
  const line = (kind, time) => behind.add(kind, upright(Math.round(scale.x(time)) + 0.5));
  for (const row of block.rows) paintClosed(row, scale, behind);
  if (chosenJob() in plan.dueFrom) {
    const times = [plan.dueFrom[chosenJob()], plan.due[chosenJob()] ?? plan.span];
    const [opens, closes] = times.map(scale.clipped);
    behind.add("window", `${upright(opens)}H${closes}V${block.top}z`);
  }
  for (const time of marks.times) line("grid", time);
  for (const { time } of marks.days) if (time > timesInView()[0]) line("day", time);
  if (plan.hasDueLines || chosenJob() !== null)
    for (const { time, kind } of duesInSight(scale)) line(kind, time);
  for (const { from, to, top, bottom } of links.lines) {
    if (top > block.bottom || bottom < block.top) continue;
    const down = `M${scale.clipped(from)} ${top}V${bottom}`;
    if (links.isRoute) layers.front.add("route", `${down}H${scale.clipped(to)}v4`);
    else layers.behind.add("link", down);
  }
  for (const row of block.rows) paintRow(row, block, scale, layers);
  if (scale.typicalBar >= HAIRLINE) for (const row of block.rows) paintSpans(row, scale, spans);
  if (plan.makespan) layers.front.add("finish", upright(scale.clipped(plan.makespan)));
  if (plan.past) frames.add("now", upright(scale.clipped(plan.past.now)));

  const viewBox = `0 ${block.top} ${scale.width} ${block.bottom - block.top}`;
  const shapes = [behind, bars, front, spans, frames, badges].flatMap((paths) => paths.nodes());
  block.node.replaceChildren(
    svg("svg", { viewBox, preserveAspectRatio: "none" }, ...shapes),
    ...layers.texts,
  );
}

function paintRow(row, block, scale, { bars, front, frames, badges, texts }) {
  const y = row.middle - block.top;
  if (row.resource) paintLevels(row, scale, { bars, front });
  if (row.remark) texts.push(svg("text", { x: 8, y, class: "remark" }, row.remark));
  const unlit = isAnyLit() ? " faded" : "";
  const [from, to] = timesInView();
  const stop = firstIndex(...row.bars, (bar) => plan.start[bar] > to);

  // Where most bars are hairlines, thin ones that touch merge in grey: colour would be noise.
  let crowd = null;
  const closeCrowd = () => {
    if (!crowd) return;
    const shape = box(crowd.left, Math.max(crowd.right, crowd.left + 1), row);
    if (crowd.size > 1) bars.add(`crowd${unlit}`, shape);
    else bars.add(`bar${lookOf(crowd.bar)}`, shape, barColour(crowd.bar).fill);
    crowd = null;
  };

  const paintPiece = (bar, left, right) => {
    const { fill, has_edge: hasEdge } = barColour(bar);
    const look = `bar${lookOf(bar)}${hasEdge ? " edged" : ""}`;
    const isThin = scale.typicalBar < HAIRLINE && right - left < THINNEST_ALONE;
    const isLit = isBarLit(bar);
    if (isLit && view.lit.size === 1) {
      const shape = box(left, Math.max(right, left + 3), row);
      front.add(`${look} lit`, shape, fill);
      front.add("outline", shape);
    } else if (isLit) {
      front.add(`${look} lit`, box(left, Math.max(right - 1, left + HAIRLINE), row), fill);
    } else if (isThin) {
      if (crowd && left - crowd.right > 0.5) closeCrowd();
      crowd = { left: crowd?.left ?? left, right, bar, size: (crowd?.size ?? 0) + 1 };
    } else {
      const edge = right - left > 4 ? right - 1 : Math.max(right, left + 1);
      bars.add(look, box(left, edge, row), fill);
    }
    if (outlinedBars.has(bar) && !isBarFaded(bar)) {
      const frame = box(left + 0.5, Math.max(right - 1.5, left + 0.6), row);
      // A family's own colour may be as red as the frame.
      if (hasEdge && !isThin) front.add("halo", frame);
      frames.add("late", frame);
    }
    if (isThin) return;
    closeCrowd();
    const label = barLabel(bar, Math.max(left, 0), Math.min(right - 1, scale.width), y, scale);
    if (label) texts.push(label);
  };

  for (let bar = firstBarAfter(row, from); bar < stop; bar++) {
    const [left, right] = [scale.clipped(plan.start[bar]), scale.clipped(plan.end[bar])];
    if (showsCritical() && criticalBars.has(bar))
      front.add("critical", `M${left} ${underline(bar)}H${right}`);
    const hasRoom = isFinished(bar) ? right - left >= NARROW_BAR : scale.typicalBar >= 2 * HAIRLINE;
    if (isAnyLit() ? isBarLit(bar) : hasRoom) paintBadge(bar, left, badges);
    if (!pausesOf.has(bar)) {
      paintPiece(bar, left, right);
      continue;
    }
    const look = `pause${lookOf(bar)}`;
    if (scale.typicalBar >= HAIRLINE)
      bars.add(look, box(left, right - 1, row, plan.pauseHeight), barColour(bar).fill);
    for (const piece of piecesOf(bar)) paintPiece(bar, ...piece.map(scale.clipped));
  }
  closeCrowd();
}

/** The row and the place on the axis under a pointer event; else null. */
function spotAt(event) {
  const block = blocks.find(({ node }) => node.parentNode.contains(event.target));
  if (!block) return null;
  const frame = block.node.getBoundingClientRect();
  const y = block.top + event.clientY - frame.top;
  const isNear = ({ middle, resource }) => resource || Math.abs(middle - y) <= plan.rowHeight / 2;
  const row = block.rows.find(isNear);
  const placesPerPixel = view.length / frame.width;
  const place = view.from + (event.clientX - frame.left) * placesPerPixel;
  return row ? { row, place, placesPerPixel, time: timeAt(place) } : null;
}

/** The bar at a spot, or the nearest within a few pixels; else null. */
function barAt({ row, place, placesPerPixel, time }) {
  const distance = (bar) =>
    Math.max(placeOf(plan.start[bar]) - place, place - placeOf(plan.end[bar]), 0);
  const next = firstBarAfter(row, time);
  // A lit job comes first, so that it can be pointed at within a crowd.
  const lit = view.lit.size === 1 ? routeOf[[...view.lit][0]] : [];
  const near = [...lit, ...[next, next - 1].sort((a, b) => distance(a) - distance(b))];
  const found = near.find((bar) => rowOf[bar] === row && distance(bar) <= 3 * placesPerPixel);
  // A setup stands for the operation that it belongs to.
  const span = row.spans.find(({ start, end }) => start <= time && time < end);
  const owner = span && routeOf[span.jobs[0]].find((bar) => rowOf[bar] === row);
  return (found !== undefined && distance(found) === 0 ? found : (owner ?? found)) ?? null;
}
