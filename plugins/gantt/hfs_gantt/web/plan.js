// The schedule, and questions about it. Times are in ticks; a bar is an index into plan.job.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);

const nameOf = (job) => plan.labels[job][0];
const colourOf = (job) => plan.colours[job % plan.colours.length];
const criticalBars = new Set(plan.critical);

const rowOf = [];
const routeOf = plan.labels.map(() => []);
for (const row of plan.rows) {
  for (let bar = row.bars[0]; bar < row.bars[1]; bar++) {
    rowOf[bar] = row;
    routeOf[plan.job[bar]].push(bar);
  }
}

/** How long the job queued between its previous operation and this one. */
function waitBefore(bar) {
  const route = routeOf[plan.job[bar]];
  const step = route.indexOf(bar);
  return step ? plan.start[bar] - plan.end[route[step - 1]] : 0;
}

/** The row's first bar that ends after the time, or the end of its range. */
function firstBarAfter(row, time) {
  let [low, high] = row.bars;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (plan.end[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** As Instance.format_time writes it. Whole numbers throughout, so that nothing is rounded. */
function formatTime(ticks) {
  const rest = ticks % plan.ticksPerUnit;
  const whole = (ticks - rest) / plan.ticksPerUnit;
  const fraction = rest
    ? `.${String(plan.ticksPerUnit + rest)
        .slice(1)
        .replace(/0+$/, "")}`
    : "";
  if (!plan.clock) return whole + fraction;
  const sixtieths = (count) => String(count % 60).padStart(2, "0");
  const sixties = Math.floor(whole / 60);
  const front =
    plan.clock === "h:mm" ? sixties : `${Math.floor(sixties / 60)}:${sixtieths(sixties)}`;
  return `${front}:${sixtieths(whole)}${fraction}`;
}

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
