// An operation in a tooltip, and a job's route at the foot of the window.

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

function showTooltip(bar, { clientX, clientY }) {
  const job = plan.job[bar];
  const work = piecesOf(bar).reduce((sum, [start, end]) => sum + end - start, 0);
  const paused = plan.end[bar] - plan.start[bar] - work;
  const family = plan.families[plan.familyOfBar[bar]];
  const facts = [
    ["Stage", plan.stages[rowOf[bar].stage]],
    ["Machine", rowOf[bar].machine],
    family !== undefined && ["Family", family],
    ["Start", formatMoment(plan.start[bar])],
    ["End", formatMoment(plan.end[bar])],
    ["Duration", formatLength(work)],
    paused > 0 && ["Paused", formatLength(paused)],
    ...spanLengths(bar).map(([kind, length]) => [kind, formatLength(length)]),
    waitBefore(bar) > 0 && ["Waited", formatLength(waitBefore(bar))],
    hasDue(job) && ["Due", formatDue(plan.due[job])],
  ];
  const list = facts.filter(Boolean).flatMap(([term, value]) => [
    html("dt", {}, term),
    html("dd", { class: "name" }, value),
  ]);
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(html("b", {}, ...tag(barColour(bar), nameOf(job))), html("dl", {}, ...list));
  if (criticalBars.has(bar)) tooltip.append(html("p", {}, "On the critical path"));
  if (lateJobs.has(job)) tooltip.append(html("p", {}, `Late by ${lateJobs.get(job).late}`));
  tooltip.hidden = false;
  byId("chart").classList.add("pointing");

  // Beside the pointer, on whichever side has room.
  const beside = (at, size, limit) =>
    `${Math.max(at + 16 + size < limit ? at + 16 : at - 16 - size, 0)}px`;
  tooltip.style.left = beside(clientX, tooltip.offsetWidth, document.documentElement.clientWidth);
  tooltip.style.top = beside(clientY, tooltip.offsetHeight, innerHeight);
}

function routeStep(bar) {
  const wait = waitBefore(bar) ? ` · waited ${formatLength(waitBefore(bar))}` : "";
  return html(
    "li",
    {},
    html("b", {}, plan.stages[rowOf[bar].stage]),
    html("span", {}, formatStretch(plan.start[bar], plan.end[bar])),
    html("small", {}, `${plan.namesMachines ? "" : "Machine "}${rowOf[bar].machine}${wait}`),
  );
}

function routeSummary(job) {
  const route = routeOf[job];
  if (!route.length) return "Skips every stage";
  const waiting = route.reduce((sum, bar) => sum + waitBefore(bar), 0);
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
    html("ol", {}, ...route.map(routeStep)),
  );
  if (lateJobs.has(job)) {
    const { late, why } = lateJobs.get(job);
    panel.append(html("div", { class: "why name" }, html("b", {}, `Late by ${late}.`), ` ${why}`));
  }
}
