// Choosing jobs: by name, or from the lists under the chart.

const MOST_JOBS_LISTED = 300;

/** Without case or accents, so that "etagere" finds "Étagère". */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .trim();
const foldedNames = plan.labels.map(([name]) => folded(name));

let matches = [];

function listJobs(jobs) {
  const buttons = jobs
    .slice(0, MOST_JOBS_LISTED)
    .map((job) => html("button", { "data-job": job }, ...jobTag(job)));
  const more = jobs.length - buttons.length;
  byId("jobs").replaceChildren(...buttons, more ? `and ${more.toLocaleString("en")} more` : "");
}

function listLateJobs() {
  const rows = plan.late.slice(0, MOST_JOBS_LISTED).map(({ job, late, due, end, why }) => {
    const button = html("button", { "data-job": job }, ...jobTag(job));
    return html("tr", {}, ...[button, late, due, end, why].map((cell) => html("td", {}, cell)));
  });
  const more = (plan.late.length - rows.length).toLocaleString("en");
  if (more !== "0") rows.push(html("tr", {}, html("td", { colspan: 5 }, `and ${more} more`)));
  document.querySelector("#late tbody").replaceChildren(...rows);
}

function listFamilies() {
  const buttons = plan.families
    .slice(0, MOST_JOBS_LISTED)
    .map((name, family) =>
      html("button", { "data-family": family }, ...tag(numberedColour(family), name)),
    );
  byId("families").replaceChildren("Families", ...buttons);
  byId("families").hidden = !view.byFamily;
}

/** Everything that shows the jobs' colours. */
function listAll() {
  listJobs(byId("search").value ? matches : plan.sequence);
  listLateJobs();
  listFamilies();
  light([...view.lit]);
}

function markLitJobs() {
  for (const button of document.querySelectorAll("[data-job]")) {
    button.setAttribute("aria-pressed", view.lit.has(Number(button.dataset.job)));
  }
  const allAreLate = [...view.lit].every((job) => lateJobs.has(job));
  byId("show-late").setAttribute("aria-pressed", allAreLate && view.lit.size === lateJobs.size);
}

/** Lights the jobs, or none if they are lit already. */
function chooseGroup(jobs) {
  const wasChosen = view.lit.size === jobs.length && jobs.every((job) => view.lit.has(job));
  choose(null);
  if (!wasChosen) light(jobs);
}

function lightMatches(jobs) {
  const count = matches.length.toLocaleString("en");
  let status = `${count} jobs; Enter steps through them`;
  if (matches.length < 2) status = matches.length ? "1 job" : "No such job";
  else if (jobs.length === 1) status = `${matches.indexOf(jobs[0]) + 1} of ${status}`;
  byId("found").textContent = status;
  light(jobs);
  if (jobs.length === 1) bringIntoView(jobs[0]);
}

function search() {
  const typed = byId("search").value;
  const query = folded(typed);
  if (!query) return choose(null);
  matches = plan.sequence.filter((job) => foldedNames[job].includes(query));
  // "J1" means J1, though J10 holds it too.
  const exact =
    matches.find((job) => nameOf(job) === typed) ??
    matches.find((job) => foldedNames[job] === query);
  if (exact !== undefined) matches = [exact, ...matches.filter((job) => job !== exact)];
  listJobs(matches);
  lightMatches(exact === undefined ? matches : [exact]);
}

function stepThroughMatches() {
  if (!matches.length) return;
  const current = view.lit.size === 1 ? matches.indexOf([...view.lit][0]) : -1;
  lightMatches([matches[(current + 1) % matches.length]]);
}

/** Ends any search, and lights the job; null, or the job that is lit already, lights none. */
function choose(job) {
  if (byId("found").textContent) listJobs(plan.sequence);
  byId("search").value = byId("found").textContent = "";
  const wasChosen = view.lit.size === 1 && view.lit.has(job) && !matches.length;
  matches = [];
  light(job === null || wasChosen ? [] : [job]);
}
