// An operation or a resource in a tooltip, and a job's route at the foot of the window.

const tag = ({ fill, has_edge: hasEdge }, name) => [
  html("span", { class: `swatch${hasEdge ? " edged" : ""}`, style: `background: ${fill}` }),
  html("span", { class: "name" }, name),
];
const jobTag = (job) => tag(jobColour(job), nameOf(job));

/** The due time or the due window; nothing for a job that has neither. */
function dueText(job) {
  const last = (plan.due[job] ?? null) === null ? "" : formatDue(plan.due[job]);
  if (!(job in plan.dueFrom)) return last;
  const first = formatMoment(plan.dueFrom[job]);
  return last ? `${first} – ${last}` : `from ${first}`;
}

function hideTooltip() {
  byId("tooltip").hidden = true;
  byId("chart").classList.remove("pointing");
}

const namesOf = (jobs) => jobs.map(nameOf).join(" + ");

const ownFacts = (job) =>
  plan.headings.map((heading, index) => [heading, detailsOf(job)[index]]).filter(([, text]) => text);
const isAmong = (cells, job, stage) => cells?.some(([j, s]) => j === job && s === stage);

/** Such as "Moved", in a replanned schedule. */
function statusText(job, stage) {
  if (!plan.past) return "";
  const { word } = plan.past.statuses[plan.past.status[job][stage]];
  const words = [word !== "planned" && word, isAmong(plan.past.pinned, job, stage) && "pinned"];
  return words.filter(Boolean).join(", ").replace(/^./, (letter) => letter.toUpperCase());
}

/** Where and when the old plan had an operation, if that was elsewhere. */
function oldPlace(bar, job) {
  const { stage, name } = rowOf[bar];
  const machine = plan.past?.machines[stage][plan.past.oldMachine[job][stage]];
  if (machine === undefined) return "";
  const start = plan.past.oldStart[job][stage];
  if (machine !== name) return `${formatMoment(start)} on ${machine}`;
  return start === plan.start[bar] ? "" : formatMoment(start);
}

function showOperation(bar, event) {
  const job = jobAt(bar);
  const mates = jobsOf(bar).filter((each) => each !== job);
  const work = piecesOf(bar).reduce((sum, [start, end]) => sum + end - start, 0);
  const paused = plan.end[bar] - plan.start[bar] - work;
  const family = plan.families[plan.familyOfBar[bar]];
  const { stage } = rowOf[bar];
  const facts = [
    ...ownFacts(job),
    ["Stage", plan.stages[stage]],
    ["Machine", rowOf[bar].machine],
    rowOf[bar].line && ["Line", rowOf[bar].line],
    mates.length > 0 && ["In a load with", namesOf(mates)],
    family !== undefined && !detailsOf(job).includes(family) && ["Family", family],
    statusText(job, stage) && ["Status", statusText(job, stage)],
    oldPlace(bar, job) && ["Was planned", oldPlace(bar, job)],
    ["Start", formatMoment(plan.start[bar])],
    ["End", formatMoment(plan.end[bar])],
    ["Duration", formatLength(work)],
    paused > 0 && ["Paused", formatLength(paused)],
    ...spanLengths(bar, job).map(([kind, length]) => [kind, formatLength(length)]),
    waitBefore(bar, job) > 0 && ["Waited", formatLength(waitBefore(bar, job))],
    dueText(job) && ["Due", dueText(job)],
    earlyJobs.has(job) && ["Early by", earlyJobs.get(job).by],
  ];
  const notes = [
    criticalBars.has(bar) && "On the critical path",
    isAmong(plan.past?.overdue, job, stage) && "A limit on its waiting can no longer be kept",
    lateJobs.has(job) && `Late by ${lateJobs.get(job).by}`,
  ];
  const title = loads.has(bar) ? jobTag(job) : tag(barColour(bar), nameOf(job));
  showTooltip(title, facts, notes, event);
  byId("chart").classList.add("pointing");
}

function showDowntime({ name }, [start, end], event) {
  showTooltip(["Downtime"], [[formatStretch(start, end), name]], [], event);
  byId("chart").classList.remove("pointing");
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
    statusText(job, rowOf[bar].stage).toLowerCase(),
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
    dueText(job) && `due ${job in plan.dueFrom ? "" : at}${dueText(job)}`,
    earlyJobs.has(job) && `early by ${earlyJobs.get(job).by}`,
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
  const fact = ([heading, text]) =>
    html("div", {}, html("dt", { class: "name" }, heading), html("dd", { class: "name" }, text));
  panel.replaceChildren(
    html(
      "div",
      { class: "title" },
      html("h2", {}, ...jobTag(job)),
      html("p", {}, routeSummary(job)),
      zoomButton,
      closeButton,
    ),
    ...(ownFacts(job).length ? [html("dl", {}, ...ownFacts(job).map(fact))] : []),
    html("ol", {}, ...route.map((bar) => routeStep(bar, job))),
  );
  if (lateJobs.has(job)) {
    const { by, why } = lateJobs.get(job);
    panel.append(html("div", { class: "why name" }, html("b", {}, `Late by ${by}.`), ` ${why}`));
  }
}
