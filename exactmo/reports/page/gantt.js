// The machines, and the jobs against their dates. All plans share one time axis.

const share = (time) => `${(100 * time) / shop.horizon}%`;

/** An element of a lane, from one time to another or at one time. */
function placed(className, from, to = null, ...children) {
  const element = html("div", className, ...children);
  element.style.left = share(from);
  if (to !== null) element.style.width = share(to - from);
  return element;
}

function jobBar(job, from, to) {
  const bar = placed("bar", from, to);
  bar.style.setProperty("--colour", shop.colours[(job.position - 1) % shop.colours.length]);
  return bar;
}

/** For each mark of the axis, its time and its text. */
function timeMarks(zoom) {
  if (shop.marks) return shop.marks[zoom];
  const { unit } = shop.scale;
  const finest = shop.speeds ? 1 : 1 / unit; // with speeds, a solver's unit is no round number
  const marks = roundNumbers(0, shop.horizon / unit, 14 * 2 ** zoom, finest);
  return marks.map((mark) => [Math.round(mark * unit), numberText(mark * unit)]);
}

let bars = [];

function drawGantt(jobs) {
  bars = [];
  const lanes = LANE_NAMES.map(() => html("div", "lane"));
  for (const operation of jobs.flatMap((job) => job.operations)) {
    const { job, free, ready, start, end, leave } = operation;
    const machine = laneOf(operation);
    const add = (element, what, from, to, earliest) => {
      const told = () => `${what} on ${LANE_NAMES[machine]}`;
      element.tell = () => `${told()}\n${spanTexts(from, to, earliest).join(" to ")}`;
      element.dataset.job = job.index;
      lanes[machine].append(element);
    };
    const bar = jobBar(job, start, end);
    bars.push({ bar, job, length: end - start });
    bar.classList.toggle("late", job.tardiness > 0);
    add(bar, job.name, start, end, job.release);
    if (ready > free) add(placed("setup", free, ready), `Setup for ${job.name}`, free, ready);
    if (leave > end) add(placed("blocked", end, leave), `${job.name} is blocked`, end, leave);
  }
  shop.stops.forEach((stops, at) => {
    for (const [from, to] of stops.filter(([from]) => from < shop.horizon)) {
      const stop = placed("stop", from, Math.min(to, shop.horizon));
      const span = spanTexts(from, Math.min(to, shop.horizon), 0).join(" to ");
      stop.title = `${LANE_NAMES[at]} stands still\n${span}`;
      lanes[at].append(stop);
    }
  });
  if (shop.now) for (const lane of lanes) lane.append(placed("past", 0, shop.now));
  const row = (kind, name, lane) => html("div", kind, html("div", "name", name), lane);
  byId("gantt").replaceChildren(
    html("div", "rules"),
    row("row axis", html("span", "quiet", shop.axis), html("div", "lane")),
    ...lanes.map((lane, machine) => row("row", LANE_NAMES[machine], lane)),
  );
  const shown = (kind) => byId("gantt").querySelector(`.${kind}`);
  drawKey("gantt-key", [
    shown("late") && ["late", "late job"],
    shown("setup") && ["setup", "setup"],
    shown("blocked") && ["blocked", "blocked"],
    shown("stop") && ["stop", "stop"],
    shown("past") && ["past", "the past"],
  ]);
}

/** Widens the chart by a power of two, and keeps the time in its middle where it is. */
function zoomGantt(zoom) {
  const [gantt, scroller] = [byId("gantt"), byId("scroller")];
  const axis = gantt.querySelector(".lane");
  const half = (scroller.clientWidth - gantt.querySelector(".name").offsetWidth) / 2;
  const middle = scroller.scrollLeft && (scroller.scrollLeft + half) / axis.offsetWidth;
  gantt.style.width = `calc(var(--names) + (max(100%, 44rem) - var(--names)) * ${2 ** zoom})`;
  scroller.scrollLeft = middle * axis.offsetWidth - half;
  markGantt(zoom);
}

/** The axis, and labels on the bars that may have room; thousands of others would be slow. */
function markGantt(zoom) {
  const marks = timeMarks(zoom);
  const room = shop.horizon * (1 - 0.06 / 2 ** zoom);
  const ticks = marks
    .filter(([at]) => at < room)
    .map(([at, text]) => placed("tick", at, null, text));
  const gantt = byId("gantt");
  gantt.querySelector(".lane").replaceChildren(...ticks);
  gantt.querySelector(".rules").replaceChildren(...marks.map(([at]) => placed("", at)));
  const shortest = (12 * shop.horizon) / (Math.max(innerWidth, 700) * 2 ** zoom);
  for (const { bar, job, length } of bars) {
    if (length < shortest || bar.firstChild) continue;
    const texts = job.name.length > 4 ? [`#${job.position}`, job.name] : [job.name];
    bar.append(...texts.map((text) => html("div", "", html("span", "", text))));
  }
}

/** Outlines the job under the pointer on every machine, and gives the bar its tooltip. */
function pointAt(event) {
  const gantt = byId("gantt");
  const element = event.target.closest("[data-job]");
  for (const bar of gantt.querySelectorAll(".pointed")) bar.classList.remove("pointed");
  if (!element) return;
  element.title = element.tell();
  for (const bar of gantt.querySelectorAll(`.bar[data-job="${element.dataset.job}"]`)) {
    bar.classList.add("pointed");
  }
}

/** A job's time in the shop. A due date off the axis is an arrow at the edge. */
function course(job) {
  const lane = html("div", "lane", jobBar(job, job.start, job.end));
  for (const { end, lagEnd } of job.operations) {
    if (lagEnd > end) lane.append(placed("lag", end, lagEnd));
  }
  const deadline = shop.deadlines?.[job.index] ?? Infinity;
  if (deadline <= shop.horizon) lane.append(placed("deadline", Math.max(deadline, 0)));
  if (shop.release) lane.append(placed("release", job.release));
  if (job.due !== null) {
    const due = Math.min(Math.max(job.due, 0), shop.horizon);
    if (job.tardiness) lane.append(placed("overdue", due, job.end));
    lane.append(placed(`due ${job.due > due ? "later" : job.due < due ? "earlier" : ""}`, due));
  }
  return lane;
}
