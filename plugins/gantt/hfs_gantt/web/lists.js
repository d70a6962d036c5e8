// The lists under the chart, and the list of one machine's work.

const MOST_LISTED = 300;
const MOST_DETAILS_ON_A_BUTTON = 3;
const listedWhole = new Set();

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const detailsOf = (job) => plan.details[job] ?? [];
const jobButton = (job, ...more) => html("button", { "data-job": job }, ...jobTag(job), ...more);

/** Paper has them all. The screen has the first ones, and a button above them for the rest. */
function someOf(id, all, listAgain) {
  const shown = isPrinting || listedWhole.has(id) ? all : all.slice(0, MOST_LISTED);
  const button = byId(`all-${id}`);
  button.hidden = shown.length === all.length;
  button.textContent = `These are the first ${MOST_LISTED}. Show all ${all.length.toLocaleString("en")}`;
  button.onclick = () => {
    listedWhole.add(id);
    listAgain();
    markLitJobs();
  };
  return shown;
}

/** Each column is a heading and a function of the item. One that is empty throughout is left out. */
function fillTable(table, columns, items) {
  const filled = columns
    .map(([heading, cell, kind = ""]) => ({ heading, kind, cells: items.map(cell) }))
    .filter(({ cells }) => cells.some(Boolean));
  const line = (cells) => html("tr", {}, ...cells);
  const body = html("tbody", {});
  items.forEach((_, index) => {
    const cell = ({ heading, kind, cells }) =>
      html("td", { class: kind, "data-heading": heading }, cells[index] || "");
    body.append(line(filled.map(cell)));
  });
  const head = html("thead", {}, line(filled.map(({ heading }) => html("th", {}, heading))));
  table.replaceChildren(head, body);
}

const detailColumns = plan.headings.map((heading, index) => [
  heading,
  ({ job }) => detailsOf(job)[index],
  "detail name",
]);

function listJobs() {
  const jobs = byId("search").value.trim() ? hits.jobs : plan.sequence;
  const button = (job) => {
    const details = detailsOf(job).filter(Boolean).slice(0, MOST_DETAILS_ON_A_BUTTON);
    const more = details.length ? [html("small", { class: "name" }, details.join(" · "))] : [];
    return jobButton(job, ...more);
  };
  byId("jobs").replaceChildren(...someOf("jobs", jobs, listJobs).map(button));
}

/** `which` is "late" or "early". */
function listMissed(which) {
  const columns = [
    ["Job", ({ job }) => jobButton(job), "job"],
    ...detailColumns,
    which === "late" ? ["Late by", ({ by }) => by, "warning"] : ["Early by", ({ by }) => by],
    ["Due", ({ due }) => due],
    ["Ends", ({ end }) => end],
    ["Why", ({ why }) => why, "why"],
  ];
  const table = byId(which).querySelector("table");
  fillTable(table, columns, someOf(which, plan[which], () => listMissed(which)));
}

function listFamilies() {
  const button = (name, family) =>
    html("button", { "data-family": family }, ...tag(familyColour(family), name));
  const buttons = someOf("families", plan.families, listFamilies).map(button);
  byId("families").replaceChildren(...buttons);
  byId("families").parentNode.hidden = !view.byFamily;
}

/** The work of the chosen machine, in its order. */
function listMachine() {
  const row = view.machine;
  byId("list").hidden = row === null;
  byId("machine").value = row === null ? "" : plan.rows.indexOf(row);
  document.body.classList.toggle("listing", row !== null);
  if (row === null) return;
  const work = barsOf(row).flatMap((bar) => jobsOf(bar).map((job) => ({ bar, job })));
  const setupOf = ({ bar, job }) => new Map(spanLengths(bar, job)).get("Setup");
  const columns = [
    ["Job", ({ job }) => jobButton(job), "job"],
    ...detailColumns,
    ["Family", ({ bar }) => !plan.headings.length && plan.families[plan.familyOfBar[bar]], "name"],
    ["Setup", (each) => setupOf(each) && formatLength(setupOf(each))],
    ["Start", ({ bar }) => formatMoment(plan.start[bar])],
    ["End", ({ bar }) => formatMoment(plan.end[bar])],
    ["Status", ({ job }) => statusText(job, row.stage)],
    ["Due", ({ job }) => dueText(job)],
    ["Late by", ({ job }) => lateJobs.get(job)?.by, "warning"],
    ["Early by", ({ job }) => earlyJobs.get(job)?.by],
  ];
  const facts = [plan.stages[row.stage], row.line, counted(work.length, "operation")];
  byId("list").querySelector("h2").textContent = row.name;
  byId("list").querySelector("p").textContent = facts.filter(Boolean).join(" · ");
  fillTable(byId("list").querySelector("table"), columns, someOf("list", work, listMachine));
}

/** Everything that shows the jobs' colours. */
function listAll() {
  listJobs();
  listMissed("late");
  listMissed("early");
  listFamilies();
  listMachine();
  showRoute(chosenJob());
  markLitJobs();
  requestRepaint();
}

function markLitJobs() {
  for (const button of document.querySelectorAll("[data-job]"))
    button.setAttribute("aria-pressed", view.lit.has(Number(button.dataset.job)));
  for (const button of document.querySelectorAll("[data-status]"))
    button.setAttribute("aria-pressed", view.status === Number(button.dataset.status));
  const allAreLate = [...view.lit].every((job) => lateJobs.has(job));
  byId("show-late").setAttribute("aria-pressed", allAreLate && view.lit.size === lateJobs.size);
}

const MOST_DAYS_LISTED = 400;

/** Every day of the plan; of a very long plan, those on which work starts. */
function listDays() {
  if (!plan.dates) return;
  const { day, sinceMonday } = plan.dates;
  const dayOf = (time) => roundDown(time, day, sinceMonday);
  const count = (dayOf(plan.span - 1) - dayOf(0)) / day + 1;
  const year = count > MOST_DAYS_LISTED;
  const starts = year
    ? [...new Set(plan.start.map(dayOf))].sort((a, b) => a - b)
    : Array.from({ length: count }, (_, index) => dayOf(0) + index * day);
  for (const time of starts) {
    const isToday = plan.past && dayOf(plan.past.now) === time;
    const text = dayText(time, { year }) + (isToday ? " (now)" : "");
    byId("day").append(html("option", { value: time }, text));
  }
  byId("day").hidden = starts.length < 2;
}
