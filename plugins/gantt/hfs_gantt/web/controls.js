// Connects the mouse, the fingers, the keyboard and the printer to the view.

const ZOOM_STEP = 2;
const LEAST_DRAG = 4;
const chart = byId("chart");

function showZoom() {
  const slack = axisLength() - view.length;
  chart.classList.toggle("zoomed", slack > 0);
  for (const id of ["zoom-out", "zoom-all", "pan"]) byId(id).disabled = slack <= 0;
  byId("zoom-in").disabled = view.length <= shortestView;
  byId("pan").value = slack > 0 ? view.from / slack : 0;
  hideTooltip();
}

function shareOfWidth(clientX) {
  const { left, width } = byId("axis").getBoundingClientRect();
  return clamp((clientX - left) / width, 0, 1);
}

const panBy = (pixels) =>
  showTimes(view.from + (pixels / byId("axis").getBoundingClientRect().width) * view.length);

function pointAt(event) {
  const spot = spotAt(event);
  const bar = spot && barAt(spot);
  const stop = spot?.row.downtime.find(([start, end]) => start <= spot.time && spot.time < end);
  if (bar !== null) showOperation(bar, event);
  else if (stop) showDowntime(spot.row, stop, event);
  else if (spot?.row.resource) showResource(spot.row.resource, spot.time, event);
  else hideTooltip();
  return bar;
}

// Toolbar and job list
byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
byId("zoom-all").addEventListener("click", () => showTimes(0, axisLength()));
byId("pan").addEventListener("input", ({ target }) =>
  showTimes(target.value * (axisLength() - view.length)),
);
for (const id of ["print", "print-list"]) byId(id).addEventListener("click", () => print());
byId("close-list").addEventListener("click", () => choose(null));
byId("machine").addEventListener("change", ({ target }) => chooseMachine(plan.rows[target.value]));
byId("day").addEventListener("change", ({ target }) => {
  const { value } = target;
  if (value === "") showTimes(0, axisLength());
  else showDay(Number(value));
  target.value = value;
});
byId("show-critical").addEventListener("change", ({ target }) => {
  view.showCritical = target.checked;
  requestRepaint();
});
byId("search").addEventListener("input", search);
byId("search").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.isComposing) stepThroughHits(event.shiftKey ? -1 : 1);
});
byId("show-late").addEventListener("click", () => chooseGroup([...lateJobs.keys()]));
byId("shorten").addEventListener("change", ({ target }) => {
  setShortened(target.checked);
  byId("short-key").hidden = !target.checked;
});
byId("colour-by").addEventListener("change", ({ target }) => {
  view.byFamily = target.value === "family";
  listAll();
});
byId("families").addEventListener("click", ({ target }) => {
  const family = Number(target.closest("button")?.dataset.family);
  const isOfIt = (job) =>
    plan.familyOfJob[job] === family || routeOf[job].some((bar) => plan.familyOfBar[bar] === family);
  chooseGroup(plan.sequence.filter(isOfIt));
});
document.body.addEventListener("click", ({ target }) => {
  const { job, row, status } = target.closest("[data-job], [data-row], [data-status]")?.dataset ?? {};
  if (row) chooseMachine(plan.rows[row] === view.machine ? null : plan.rows[row]);
  if (status) chooseStatus(Number(status));
  if (!job) return;
  choose(Number(job));
  if (chosenJob() !== null) bringIntoView(routeOf[job]);
});

// One pointer drags or clicks; two pinch.
const pressed = new Map();
let hasDragged = false;

chart.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !event.target.closest(".plot")) return;
  hasDragged = pressed.size > 0;
  pressed.set(event.pointerId, event.clientX);
});
addEventListener("pointermove", (event) => {
  const before = pressed.get(event.pointerId);
  if (before === undefined) return pointAt(event);
  if (!hasDragged && Math.abs(event.clientX - before) < LEAST_DRAG) return;
  hasDragged = true;
  const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
  const spread = (x) => Math.max(Math.abs(x - other), 20);
  if (other === undefined) panBy(before - event.clientX);
  else zoom(spread(event.clientX) / spread(before), shareOfWidth(other));
  pressed.set(event.pointerId, event.clientX);
});
addEventListener("pointerup", (event) => {
  if (!pressed.delete(event.pointerId) || hasDragged) return;
  const bar = pointAt(event);
  // Each click on a load chooses its next job.
  const jobs = bar === null ? [] : jobsOf(bar);
  choose(jobs[jobs.indexOf(chosenJob()) + 1] ?? null);
  if (jobs.length > 1) pointAt(event);
});
addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
document.documentElement.addEventListener("mouseleave", hideTooltip);

// A plain wheel is left to scroll the page. A touchpad's pinch arrives as Ctrl + wheel.
chart.addEventListener(
  "wheel",
  (event) => {
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const [across, down] = [event.deltaX * unit, event.deltaY * unit];
    if (event.ctrlKey || event.metaKey)
      zoom(Math.exp(clamp(-down, -40, 40) / 100), shareOfWidth(event.clientX));
    else if (view.length < axisLength() && (event.shiftKey || Math.abs(across) > Math.abs(down)))
      panBy(across || down);
    else return;
    event.preventDefault();
  },
  { passive: false },
);

const KEYS = {
  "+": () => zoom(ZOOM_STEP),
  "=": () => zoom(ZOOM_STEP),
  "-": () => zoom(1 / ZOOM_STEP),
  0: () => showTimes(0, axisLength()),
  ArrowLeft: () => showTimes(view.from - view.length / 5),
  ArrowRight: () => showTimes(view.from + view.length / 5),
  "/": () => byId("search").focus(),
};
addEventListener("keydown", (event) => {
  if (event.key === "Escape") return choose(null);
  const isForBrowser =
    event.ctrlKey || event.metaKey || event.altKey || event.target.matches("#search, select");
  if (isForBrowser || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});

// Painting
function setPrinting(value) {
  isPrinting = value;
  listAll();
  paintChart();
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("resize", requestRepaint);
addEventListener("scroll", hideTooltip);
const isMissing = ({ isIntersecting, target }) => isIntersecting && !target.firstChild;
const sightWatcher = new IntersectionObserver(
  (entries) => entries.some(isMissing) && requestRepaint(),
  { rootMargin: "150px" },
);
for (const { node } of blocks) sightWatcher.observe(node);

for (const [value, { name }] of plan.rows.entries())
  if (name) byId("machine").append(html("option", { value }, name));
listDays();
listAll();
showZoom();
paintChart();
