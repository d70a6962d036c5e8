// An operation or a resource in a tooltip, and a job's route at the foot of the window.

const tag = ({ fill }, name) => [
  html("span", { class: "swatch", style: `background: ${fill}` }),
  html("span", { class: "name" }, name),
];
const jobTag = (job) => tag(jobColour(job), nameOf(job));
const hasDue = (job) => (plan.due[job] ?? null) !== null;

function hideTooltip() {
  byId("tooltip").hidden = true;
  byId("chart").classList.remove("pointing");
}

const namesOf = (jobs) => jobs.map(nameOf).join(" + ");

function showOperation(bar, event) {
  const job = jobAt(bar);
  const mates = jobsOf(bar).filter((each) => each !== job);
  const work = piecesOf(bar).reduce((sum, [start, end]) => sum + end - start, 0);
  const paused = plan.end[bar] - plan.start[bar] - work;
  const family = plan.families[plan.familyOfBar[bar]];
  const facts = [
    ["Stage", plan.stages[rowOf[bar].stage]],
    ["Machine", rowOf[bar].machine],
    rowOf[bar].line && ["Line", rowOf[bar].line],
    mates.length > 0 && ["In a load with", namesOf(mates)],
    family !== undefined && ["Family", family],
    ["Start", formatMoment(plan.start[bar])],
    ["End", formatMoment(plan.end[bar])],
    ["Duration", formatLength(work)],
    paused > 0 && ["Paused", formatLength(paused)],
    ...spanLengths(bar, job).map(([kind, length]) => [kind, formatLength(length)]),
    waitBefore(bar, job) > 0 && ["Waited", formatLength(waitBefore(bar, job))],
    hasDue(job) && ["Due", formatDue(plan.due[job])],
  ];
  const notes = [
    criticalBars.has(bar) && "On the critical path",
    lateJobs.has(job) && `Late by ${lateJobs.get(job).late}`,
  ];
  const title = loads.has(bar) ? jobTag(job) : tag(barColour(bar), nameOf(job));
  showTooltip(title, facts, notes, event);
  byId("chart").classList.add("pointing");
}

const MOST_USES_LISTED = 10;

function showResource({ name, size, uses }, time, event) {
  const now = uses.filter(({ start, end }) => start <= time && time < end);
  const facts = now.slice(0, MOST_USES_LISTED).map(({ jobs, bar, start, end }) => {
    const stage = bar === undefined || plan.namesMachines ? "" : `${plan.stages[rowOf[bar].stage]} `;
    const where = bar === undefined ? "" : ` on ${stage}${rowOf[bar].machine}`;
    return [formatStretch(start, end), namesOf(jobs) + where];
  });
  const more = now.length - facts.length;
  const title = [html("span", { class: "name" }, name)];
  facts.unshift(["In use", `${now.length} of ${size}`]);
  showTooltip(title, facts, [more && `and ${more} more`], event);
  byId("chart").classList.remove("pointing");
}

function showTooltip(title, facts, notes, { clientX, clientY }) {
  const list = facts.filter(Boolean).flatMap(([term, value]) => [
    html("dt", {}, term),
    html("dd", { class: "name" }, value),
  ]);
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(html("b", {}, ...title), html("dl", {}, ...list));
  tooltip.append(...notes.filter(Boolean).map((note) => html("p", {}, note)));
  tooltip.hidden = false;

  // Beside the pointer, on whichever side has room.
  const beside = (at, size, limit) =>
    `${Math.max(at + 16 + size < limit ? at + 16 : at - 16 - size, 0)}px`;
  tooltip.style.left = beside(clientX, tooltip.offsetWidth, document.documentElement.clientWidth);
  tooltip.style.top = beside(clientY, tooltip.offsetHeight, innerHeight);
}

function routeStep(bar, job) {
  const mates = jobsOf(bar).filter((each) => each !== job);
  const details = [
    `${plan.namesMachines ? "" : "Machine "}${rowOf[bar].machine}`,
    rowOf[bar].line,
    mates.length > 0 && `with ${namesOf(mates)}`,
    waitBefore(bar, job) > 0 && `waited ${formatLength(waitBefore(bar, job))}`,
  ];
  return html(
    "li",
    {},
    html("b", {}, plan.stages[rowOf[bar].stage]),
    html("span", {}, formatStretch(plan.start[bar], plan.end[bar])),
    html("small", {}, details.filter(Boolean).join(" · ")),
  );
}

function routeSummary(job) {
  const route = routeOf[job];
  if (!route.length) return "Skips every stage";
  const waiting = route.reduce((sum, bar) => sum + waitBefore(bar, job), 0);
  const [start, end] = [plan.start[route[0]], plan.end[route.at(-1)]].map(formatMoment);
  const at = plan.dates ? "" : "at ";
  return [
    `Starts ${at}${start}`,
    `ends ${at}${end}`,
    waiting ? `waits ${formatLength(waiting)} in all` : "never waits",
    plan.release[job] > 0 && `released ${at}${formatMoment(plan.release[job])}`,
    hasDue(job) && `due ${at}${formatDue(plan.due[job])}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function showRoute(job) {
  const panel = byId("route");
  panel.hidden = job === null;
  if (job === null) return;
  const route = routeOf[job];
  const zoomButton = html("button", route.length ? {} : { disabled: "" }, "Zoom to job");
  const closeButton = html("button", {}, "Close");
  zoomButton.addEventListener("click", () => zoomToJob(job));
  closeButton.addEventListener("click", () => choose(null));
  panel.replaceChildren(
    html(
      "div",
      {},
      html("h2", {}, ...jobTag(job)),
      html("p", {}, routeSummary(job)),
      zoomButton,
      closeButton,
    ),
    html("ol", {}, ...route.map((bar) => routeStep(bar, job))),
  );
  if (lateJobs.has(job)) {
    const { late, why } = lateJobs.get(job);
    panel.append(html("div", { class: "why name" }, html("b", {}, `Late by ${late}.`), ` ${why}`));
  }
}
