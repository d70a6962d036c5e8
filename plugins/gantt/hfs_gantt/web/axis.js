// The time axis: round times, as many as have room, and the makespan.

const AXIS_SIZE = 11;

function axisMarks(scale) {
  const to = view.from + view.length;
  const room = Math.max(64, 1.5 * textWidth(formatTime(Math.floor(to)), AXIS_SIZE) + 28);
  const step = plan.steps.find((each) => (each / view.length) * scale.width >= room);
  const marks = [];
  for (let time = Math.ceil(view.from / step) * step; time <= to; time += step) marks.push(time);
  return marks;
}

function paintAxis(scale, marks) {
  const label = (time, kind) =>
    svg("text", { x: scale.percent(scale.x(time)), y: 17, class: kind }, formatTime(time));
  const reach = (time) => 0.6 * textWidth(formatTime(time), AXIS_SIZE);
  const finish = scale.x(plan.makespan);
  const showsFinish = finish <= scale.width + 0.5;
  const meetsFinish = (time) =>
    showsFinish && Math.abs(finish - scale.x(time)) < reach(time) + reach(plan.makespan) + 6;
  const labels = marks
    .filter((time) => !meetsFinish(time) && (time === 0 || scale.x(time) > reach(time)))
    .map((time) => label(time, time === 0 ? "origin" : "mark"));
  if (showsFinish) labels.push(label(plan.makespan, "makespan"));
  byId("axis").replaceChildren(...labels);
}
