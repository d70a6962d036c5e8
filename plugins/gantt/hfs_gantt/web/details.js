// An operation in a tooltip, and a job's route at the foot of the window.

const swatch = (job) =>
  html("span", { class: "swatch", style: `background: ${colourOf(job).fill}` });
const jobTag = (job) => [swatch(job), html("span", { class: "name" }, nameOf(job))];

function hideTooltip() {
  byId("tooltip").hidden = true;
  byId("chart").classList.remove("pointing");
}

function showTooltip(bar, { clientX, clientY }) {
  const facts = {
    Stage: plan.stages[rowOf[bar].stage],
    Machine: rowOf[bar].machine,
    Start: formatTime(plan.start[bar]),
    End: formatTime(plan.end[bar]),
    Duration: formatTime(plan.end[bar] - plan.start[bar]),
    ...(waitBefore(bar) > 0 && { Waited: formatTime(waitBefore(bar)) }),
  };
  const list = Object.entries(facts).flatMap(([term, value]) => [
    html("dt", {}, term),
    html("dd", { class: "name" }, value),
  ]);
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(html("b", {}, ...jobTag(plan.job[bar])), html("dl", {}, ...list));
  if (criticalBars.has(bar)) tooltip.append(html("p", {}, "On the critical path"));
  tooltip.hidden = false;
  byId("chart").classList.add("pointing");

  // Beside the pointer, on whichever side has room.
  const beside = (at, size, limit) =>
    `${Math.max(at + 16 + size < limit ? at + 16 : at - 16 - size, 0)}px`;
  tooltip.style.left = beside(clientX, tooltip.offsetWidth, document.documentElement.clientWidth);
  tooltip.style.top = beside(clientY, tooltip.offsetHeight, innerHeight);
}

function routeStep(bar) {
  const wait = waitBefore(bar) ? ` · waited ${formatTime(waitBefore(bar))}` : "";
  return html(
    "li",
    {},
    html("b", {}, plan.stages[rowOf[bar].stage]),
    html("span", {}, `${formatTime(plan.start[bar])} – ${formatTime(plan.end[bar])}`),
    html("small", {}, `Machine ${rowOf[bar].machine}${wait}`),
  );
}

function routeSummary(route) {
  if (!route.length) return "Skips every stage";
  const waiting = route.reduce((sum, bar) => sum + waitBefore(bar), 0);
  const [start, end] = [plan.start[route[0]], plan.end[route.at(-1)]].map(formatTime);
  return `Starts at ${start} · ends at ${end} · ${waiting ? `waits ${formatTime(waiting)} in all` : "never waits"}`;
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
      html("p", {}, routeSummary(route)),
      zoomButton,
      closeButton,
    ),
    html("ol", {}, ...route.map(routeStep)),
  );
}
