// The time axis: round times, as many as have room, and the makespan; or dates and times of day.

const AXIS_SIZE = 11;
// A day of this many pixels shows its hours, however few they are.
const ROOMY_DAY = 100;
const NARROWEST_DAY = 7;

const roundDown = (time, step, offset) => Math.floor((time + offset) / step) * step - offset;

/** Chosen from the right, each at least `room` pixels from the next, and none within a fold. */
function roundTimes(scale, step, room, offset) {
  const [from, to] = timesInView();
  const marks = [];
  for (let time = roundDown(to, step, offset); time >= from; ) {
    const fold = foldAt(time);
    if (fold === undefined) marks.push(time);
    const latest = fold ?? Math.min(scale.time(scale.x(time) - 0.99 * room), time - step);
    time = roundDown(latest, step, offset);
  }
  return marks.reverse();
}

function axisMarks(scale) {
  const pixels = (ticks) => (ticks / view.length) * scale.width;
  if (!plan.dates) {
    const widest = readableTime(Math.floor(timesInView()[1]));
    const room = Math.max(64, 1.5 * textWidth(widest, AXIS_SIZE) + 28);
    const step = plan.steps.find((each) => pixels(each) >= room);
    return { times: step ? roundTimes(scale, step, room, 0) : [], days: [] };
  }
  const { sinceMonday, day } = plan.dates;
  const dayLength = isShortened ? plan.dates.dayLength : day;
  const roomAt = (step) => textWidth(clockText(step - sinceMonday), AXIS_SIZE) + 14;
  const step = plan.steps.find((each) => pixels(each) >= roomAt(each));
  const showsHours = 3 * step <= dayLength || pixels(dayLength) > ROOMY_DAY;
  return {
    times: showsHours ? roundTimes(scale, step, roomAt(step), sinceMonday) : [],
    days: dayMarks(scale, pixels(dayLength)),
  };
}

/** Ever shorter, down to what a closed day has room for. */
function dayNames(time) {
  const [weekday, day, month] = dayText(time).split(" ");
  const shorter = day === "1" ? `${day} ${month}` : `${weekday} ${day}`;
  return [dayText(time), shorter, weekday, weekday.slice(0, 2), weekday[0]];
}

/** The starts of days, or of weeks. The first may be the left edge, so that a date is in sight. */
function dayMarks(scale, dayWidth) {
  const { steps, sinceMonday, day } = plan.dates;
  const days = steps.find((each) => each * dayWidth >= 44) ?? steps.at(-1);
  const from = timesInView()[0];
  const marks = [];
  let edge = scale.width + scale.overhang;
  for (let time = scale.time(scale.width - 1); time >= from; ) {
    const start = Math.max(roundDown(time, days * day, sinceMonday), from);
    const x = scale.x(start);
    const names = days > 1 ? [dayText(start, { weekday: false, year: days > 14 })] : dayNames(start);
    const text = names.find((name) => 1.08 * textWidth(name, AXIS_SIZE) + 5 <= edge - x);
    if (text) {
      marks.push({ time: start, text });
      edge = x;
    }
    time = Math.min(start - 1, scale.time(x - NARROWEST_DAY));
  }
  return marks.reverse();
}

function paintAxis(scale, marks) {
  const labels = plan.dates ? dateLabels(scale, marks) : timeLabels(scale, marks.times);
  byId("axis").replaceChildren(...labels, ...axisSigns(scale));
}

function dateLabels(scale, { times, days }) {
  const at = (time) => scale.percent(scale.x(time));
  const kindOf = (time) => (scale.x(time) < 12 ? "origin" : "mark");
  return [
    ...days.flatMap(({ time, text }) => [
      svg("line", { x1: at(time), x2: at(time), y1: 4, y2: 20, class: "day" }),
      svg("text", { x: at(time), dx: 3, y: 16, class: "date" }, text),
    ]),
    ...times
      .filter((time, index) => kindOf(time) === "mark" || !(scale.x(times[index + 1]) < 60))
      .map((time) => svg("text", { x: at(time), y: 35, class: kindOf(time) }, clockText(time))),
  ];
}

function timeLabels(scale, marks) {
  const label = (time, kind) =>
    svg("text", { x: scale.percent(scale.x(time)), y: 17, class: kind }, readableTime(time));
  const reach = (time) => 0.6 * textWidth(readableTime(time), AXIS_SIZE);
  const finish = scale.x(plan.makespan);
  const showsFinish = finish <= scale.width + 0.5;
  const meetsFinish = (time) =>
    showsFinish && Math.abs(finish - scale.x(time)) < reach(time) + reach(plan.makespan) + 6;
  const labels = marks
    .filter((time) => !meetsFinish(time) && (time === 0 || scale.x(time) > reach(time)))
    .map((time) => label(time, time === 0 ? "origin" : "mark"));
  if (showsFinish) labels.push(label(plan.makespan, "makespan"));
  return labels;
}
