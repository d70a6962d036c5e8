// Choosing jobs and machines: by any word that the page knows of them, or from a list.

// Letters that Unicode does not take apart into a plain letter and an accent.
const PLAIN = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ς: "σ" };

/** Without case or accents, so that "etagere" finds "Étagère". */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replace(/[ßæœøłđðþıς]/g, (letter) => PLAIN[letter])
    .trim();

const familiesOf = (job) => routeOf[job].map((bar) => plan.families[plan.familyOfBar[bar]] ?? "");
const searchable = (hit, name, more) => ({
  hit,
  name,
  foldedName: folded(name),
  text: folded([name, ...new Set(more)].join("\n")),
});
let entries = null;

/** A hit is the number of a job, or the row of a machine. */
function allEntries() {
  const ofJob = (job) => searchable(job, nameOf(job), [...detailsOf(job), ...familiesOf(job)]);
  const ofMachine = (row) => searchable(row, row.name, [plan.stages[row.stage], row.line]);
  entries ??= [...plan.sequence.map(ofJob), ...plan.rows.filter(({ name }) => name).map(ofMachine)];
  return entries;
}

const isJob = (hit) => typeof hit === "number";
const noHits = { all: [], jobs: [], current: -1 };
let hits = noHits;

function search() {
  const typed = byId("search").value;
  const query = folded(typed);
  if (!typed) return choose(null);
  const words = query.split(/\s+/);
  const holding = (parts) =>
    allEntries().filter(({ text }) => query && parts.every((part) => text.includes(part)));
  // "Saw 1" is a phrase, and "desk ott" is a product and a customer.
  const asPhrase = holding([query]);
  const found = asPhrase.length ? asPhrase : holding(words);
  // "J1" means J1, though J10 holds it too.
  const exact =
    found.find(({ name }) => name === typed) ?? found.find((each) => each.foldedName === query);
  const all = [...new Set([exact ?? [], found].flat())].map(({ hit }) => hit);
  hits = { all, jobs: all.filter(isJob), current: exact || all.length === 1 ? 0 : -1 };
  listJobs();
  showHits();
}

function showHits() {
  const { all, jobs, current } = hits;
  const machines = all.length - jobs.length;
  const counts = [jobs.length && counted(jobs.length, "job"), machines && counted(machines, "machine")];
  let status = counts.filter(Boolean).join(" and ") || "Nothing found";
  if (all.length > 1) status = `${current < 0 ? "" : `${current + 1} of `}${status}; Enter steps on`;
  byId("found").textContent = status;

  const shown = current >= 0 ? [all[current]] : jobs.length ? jobs : all;
  if (shown.every(isJob)) light(shown);
  else lightBars(shown.flatMap(barsOf), { machine: shown.length === 1 ? shown[0] : null });
  if (!shown.length) return;
  if (isJob(shown[0])) bringIntoView(shown.flatMap((job) => routeOf[job]));
  else bringIntoView(shown.flatMap(barsOf), shown[0]);
}

function stepThroughHits(step) {
  const count = hits.all.length;
  if (!count) return;
  hits.current = (Math.max(hits.current, step < 0 ? 0 : -1) + step + count) % count;
  showHits();
}

/** Ends any search, and lights the job; null, or the job that is lit already, lights none. */
function choose(job) {
  const [wasChosen, wasSearching] = [chosenJob() === job, byId("found").textContent !== ""];
  byId("search").value = byId("found").textContent = "";
  hits = noHits;
  if (wasSearching) listJobs();
  light(job === null || (wasChosen && !wasSearching) ? [] : [job]);
}

/** Lights the jobs, or none if they are lit already. */
function chooseGroup(jobs) {
  const wasChosen = view.lit.size === jobs.length && jobs.every((job) => view.lit.has(job));
  choose(null);
  if (!wasChosen) light(jobs);
}

function chooseMachine(row) {
  choose(null);
  if (!row?.name) return;
  lightBars(barsOf(row), { machine: row });
  bringIntoView(barsOf(row), row);
}

function chooseStatus(status) {
  const wasChosen = view.status === status;
  choose(null);
  if (wasChosen) return;
  const hasIt = (bar) => jobsOf(bar).some((job) => plan.past.status[job][rowOf[bar].stage] === status);
  const bars = [...plan.job.keys()].filter(hasIt);
  lightBars(bars, { status });
  bringIntoView(bars);
}
