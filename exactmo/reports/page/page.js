// Shows the plan that is picked, and listens to the controls.

function lateText(time) {
  const minutes = Math.round(secondsOf(time) / 60);
  if (!shop.unit || shop.seconds > 60 || minutes < 60) return numberText(time);
  return `${numberText(time)} (${Math.floor(minutes / 60)} h ${minutes % 60} min)`;
}

const skipsText = (job) =>
  shop.machines.filter((_, at) => shop.times[job.index][at] === null).join(", ");
const releaseText = ({ release }) => spanTexts(release, release, release)[0];
const dueText = (job) =>
  job.due === null ? "" : shop.dueDates ? dateText(shop.dueDates[job.index]) : numberText(job.due);
const deadlineText = ({ index }) =>
  shop.deadlines[index] === null ? "" : spanTexts(0, shop.deadlines[index], 0)[1];
function speedText({ operations }) {
  const speeds = operations.map(({ speed }) => speed);
  return new Set(speeds).size > 1 ? speeds.join("/") : speeds[0];
}
const jobSpan = (job) => spanTexts(job.start, job.end, job.release);

// Each is a title, a class, and a function that gives a job's cell.
const COLUMNS = {
  position: ["#", "", (job) => job.position],
  job: ["job", "job", (job) => job.name],
  factory: shop.factories && ["factory", "", (job) => `F${job.operations[0].copy + 1}`],
  speed: shop.speeds && ["speed", "", speedText],
  release: shop.release && ["release", "", releaseText],
  start: ["start", "", (job) => jobSpan(job)[0]],
  end: ["end", "", (job) => momentText(done(job))],
  due: shop.due && ["due", "", dueText],
  late: shop.due && [shop.lateTitle, "by", (job) => (job.tardiness ? lateText(job.tardiness) : "")],
  deadline: shop.deadlines && ["deadline", "", deadlineText],
  skips: shop.times.flat().includes(null) && ["skips", "text", skipsText],
  course: ["", "course", course],
};

function drawTable(id, columns, jobs) {
  const used = columns.filter(Boolean);
  const row = (job) => html("tr", "", ...used.map(([, kind, cell]) => html("td", kind, cell(job))));
  const titles = used.map(([title, kind]) => html("th", kind, title));
  const head = html("thead", "", html("tr", "", ...titles));
  byId(id).replaceChildren(head, html("tbody", "", ...jobs.map(row)));
  byId(id).hidden = !jobs.length;
}

function finishText(jobs) {
  return momentText(Math.max(...jobs.map(done)));
}

/** The plan beside the orders that need no solver. */
function drawComparison(plan, jobs) {
  const sum = (items, term) => items.reduce((total, item) => total + term(item), 0);
  const weighted = sum(jobs, (job) => shop.weights[job.index] * job.tardiness);
  const values = {
    "tardy-jobs": jobs.filter((job) => job.tardiness).length,
    "total-tardiness": numberText(sum(jobs, (job) => job.tardiness)),
    "weighted-tardiness": numberText(weighted, shop.weightedScale),
    "total-setup": numberText(plan.totalSetup),
    energy: plan.energy,
  };
  const { header, measures, rows } = shop.comparison;
  const own = ["this plan", ...measures.map((name) => values[name]), finishText(jobs)];
  drawTexts("comparison", { header, rows: [own, ...rows] });
}

function drawTexts(id, { header, rows }) {
  drawTable(id, header.map((title, at) => [title, at ? "" : "job", (row) => row[at]]), rows);
}

function drawChanges(plan) {
  byId("changes").hidden = !plan.moves;
  if (!plan.moves) return;
  byId("changes-title").textContent = `Changes: ${plan.changes}`;
  drawTexts("moves", plan.moves);
}

function drawFigures(plan, jobs, late) {
  const figures = plan.values.map((value, axis) => [shop.objectives[axis], value]);
  if (shop.due) figures.push(["late jobs", `${late.length} of ${jobs.length}`]);
  if (shop.stretches) figures.push(["all done", finishText(jobs)]);
  const figure = ([name, value]) => html("div", "", html("dt", "", name), html("dd", "", value));
  byId("figures").replaceChildren(...figures.map(figure));
  byId("plan-title").textContent = plan.title;
  byId("proof").textContent = plan.proof;
  byId("proof").classList.toggle("proven", plan.proven);
}

let picked;
const markPoint = shop.isFront ? drawFront(pick) : () => {};

function pick(wanted) {
  const at = Math.min(Math.max(wanted, 0), shop.plans.length - 1);
  if (at === picked) return;
  picked = at;
  const jobs = timetable(shop.plans[picked]);
  const late = jobs.filter((job) => job.tardiness).sort((a, b) => b.tardiness - a.tardiness);
  markPoint(picked);
  byId("plans").selectedIndex = picked;
  drawFigures(shop.plans[picked], jobs, late);
  drawComparison(shop.plans[picked], jobs);
  drawChanges(shop.plans[picked]);
  drawGantt(jobs);
  markGantt(byId("zoom").valueAsNumber);
  byId("late-title").textContent = late.length ? "Late jobs, the latest first" : "No job is late";
  drawTable("late-jobs", [COLUMNS.job, COLUMNS.due, COLUMNS.end, COLUMNS.late], late);
  drawTable("jobs", Object.values(COLUMNS), jobs);
}

function download() {
  const plan = shop.plans[picked];
  const link = html("a");
  link.href = URL.createObjectURL(new Blob([csvText(timetable(plan))], { type: "text/csv" }));
  link.download = `${document.title}-plan-${plan.number}.csv`;
  link.click();
}

/** Left and right work anywhere but in a control; the other keys would scroll the page. */
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.target.closest?.("select, input, #scroller")) return;
  const keys = { ArrowLeft: picked - 1, ArrowRight: picked + 1 };
  if (event.target.closest?.("#front")) {
    Object.assign(keys, { ArrowUp: picked - 1, ArrowDown: picked + 1, Home: 0, End: Infinity });
  }
  if (event.key in keys) {
    event.preventDefault();
    pick(keys[event.key]);
  }
}

byId("trade-offs").hidden = !shop.isFront;
byId("plans").hidden = shop.plans.length < 2;
byId("late").hidden = !shop.due;
byId("remarks").textContent = shop.remarks;
byId("always-late").textContent = shop.alwaysLate ? `Late in every plan: ${shop.alwaysLate}.` : "";
byId("zoom").max = shop.zooms - 1;
byId("plans").append(...shop.plans.map((plan) => html("option", "", planText(plan))));
drawKey("jobs-key", [
  shop.release && ["release", "release date"],
  shop.due && ["due", "due date"],
  shop.due && ["overdue", "late"],
  shop.deadlines && ["deadline", "deadline"],
  shop.plans[0].lags && ["lag", "lag"],
]);
byId("plans").addEventListener("change", (event) => pick(event.target.selectedIndex));
byId("zoom").addEventListener("input", (event) => zoomGantt(event.target.valueAsNumber));
byId("gantt").addEventListener("pointerover", pointAt);
byId("download").addEventListener("click", download);
byId("print").addEventListener("click", () => print());
addEventListener("keydown", onKey);
addEventListener("beforeprint", () => markGantt(0));
addEventListener("afterprint", () => markGantt(byId("zoom").valueAsNumber));
pick(shop.first);
