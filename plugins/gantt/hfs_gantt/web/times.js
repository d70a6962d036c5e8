// Times as text, and their places on the axis, where nights and weekends may take less room.

/** As Instance.format_time writes it. Whole numbers throughout, so that nothing is rounded. */
function formatTime(ticks) {
  if (ticks < 0) return `-${formatTime(-ticks)}`;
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

/** The wall clock has no time zone, so it is kept as UTC. */
const dateAt = (ticks) =>
  new Date(Math.round(plan.dates.start + (ticks / plan.dates.day) * 86_400_000));

function dayText(ticks, { weekday = true, year = false } = {}) {
  const date = dateAt(ticks);
  return [
    ...(weekday ? [plan.dates.weekdays[(date.getUTCDay() + 6) % 7]] : []),
    date.getUTCDate(),
    plan.dates.months[date.getUTCMonth()],
    ...(year ? [date.getUTCFullYear()] : []),
  ].join(" ");
}

const clockText = (ticks) =>
  dateAt(ticks)
    .toISOString()
    .slice(-13, -1)
    .replace(/(:00)?\.000$/, "");

/** As toolkit.format_length writes it: part of a minute is given in whole seconds. */
function readableTime(ticks) {
  if (ticks < 0) return `-${readableTime(-ticks)}`;
  if (plan.clock !== "h:mm" || ticks % plan.ticksPerUnit === 0) return formatTime(ticks);
  const seconds = Math.max(Math.round((60 * ticks) / plan.ticksPerUnit), 1);
  const rest = seconds % 60;
  const minutes = formatTime(((seconds - rest) / 60) * plan.ticksPerUnit);
  return rest ? `${minutes}:${String(rest).padStart(2, "0")}` : minutes;
}

/** Beside dates, 14:30 alone would be read as a time of day. */
const formatLength = (ticks) => readableTime(ticks) + (plan.dates ? " h" : "");

const formatMoment = (ticks) =>
  plan.dates ? `${dayText(ticks)} ${clockText(ticks)}` : readableTime(ticks);

/** A job that is due on Monday is due at Monday's end, and does not say Tuesday. */
const formatDue = (ticks) =>
  plan.dates && clockText(ticks) === "00:00"
    ? `${dayText(ticks - plan.dates.day)} 24:00`
    : formatMoment(ticks);

function formatStretch(from, to) {
  const sameDay = plan.dates && dayText(from, { year: true }) === dayText(to, { year: true });
  return `${formatMoment(from)} – ${sameDay ? clockText(to) : formatMoment(to)}`;
}

let isShortened = plan.short.length > 0;

function along(value, known, wanted) {
  if (!isShortened) return value;
  const next = firstIndex(0, known.length, (index) => known[index] > value);
  if (next === 0) return value;
  const slope = (wanted[next] - wanted[next - 1]) / (known[next] - known[next - 1]);
  return wanted[next - 1] + (value - known[next - 1]) * (next < known.length ? slope : 1);
}

const placeOf = (time) => along(time, plan.corners.times, plan.corners.places);
const timeAt = (place) => along(place, plan.corners.places, plan.corners.times);
const axisLength = () => placeOf(plan.span);

/** The start of the stretch around a time, if nothing happens in it. */
function foldAt(time) {
  if (!isShortened) return undefined;
  const next = firstIndex(0, plan.short.length, (index) => plan.short[index][1] > time);
  const [start, , isFold] = plan.short[next] ?? [];
  return isFold && start < time ? start : undefined;
}
