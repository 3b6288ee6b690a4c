// The numbers of a plan. Times are whole, in the solver's units; dates are seconds since 1970.

const shop = JSON.parse(document.getElementById("data").textContent);
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** Each job along the sequence, with its operations. `_laid_out` in Python gives the lengths. */
function timetable(plan) {
  const free = shop.machines.map(() => 0);
  let at = 0;
  return plan.sequence.map((index, position) => {
    const job = { index, position: position + 1, name: shop.jobs[index], operations: [] };
    job.release = shop.release?.[index] ?? 0;
    shop.times[index].forEach((time, machine) => {
      if (time === null) return;
      const begin = free[machine] + (plan.idles?.[at] ?? 0);
      const ready = begin + (plan.setups?.[at] ?? 0);
      const start = ready + (plan.waits?.[at] ?? 0);
      const end = start + time + (plan.extras?.[at] ?? 0);
      const leave = end + (plan.holds?.[at] ?? 0);
      const lagEnd = end + (plan.lags?.[at] ?? 0);
      const copy = plan.copies?.[at] ?? 0;
      const speed = shop.speeds?.[plan.speeds?.[at] ?? 0];
      const times = { free: begin, ready, start, end, leave, lagEnd };
      job.operations.push({ job, machine, copy, speed, ...times });
      free[machine] = leave;
      at += 1;
    });
    job.start = job.operations[0].start;
    job.end = job.operations.at(-1).lagEnd;
    job.due = shop.due?.[index] ?? null;
    job.tardiness = job.due === null ? 0 : Math.max(job.end - job.due, 0);
    return job;
  });
}

const LANES = new Map(shop.lanes.map(([machine, copy], at) => [`${machine} ${copy}`, at]));
const LANE_NAMES = shop.lanes.map(([, , name]) => name);

/** Which single machine an operation is on: an index of `LANE_NAMES`. */
const laneOf = ({ machine, copy }) => LANES.get(`${machine} ${copy}`);

/** A time in the user's units, as `Scale.to_user` in Python gives it. */
function numberText(time, { unit, places } = shop.scale) {
  const [whole, one] = [BigInt(Math.round(Math.abs(time))), BigInt(unit)];
  const rounded = (2n * whole * 10n ** BigInt(places) + one) / (2n * one);
  const digits = String(rounded).padStart(places + 1, "0");
  const point = digits.length - places;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return (time < 0 ? "-" : "") + digits.slice(0, point) + (fraction && `.${fraction}`);
}

function secondsOf(time) {
  return Math.round((time * shop.seconds) / shop.scale.unit);
}

/** When work goes on after so many seconds of it. */
function begins(seconds) {
  let [low, high] = [0, shop.stretches.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (shop.stretches[middle][0] <= seconds) low = middle;
    else high = middle;
  }
  const [worked, date] = shop.stretches[low];
  return date + seconds - worked;
}

/** As `Reading.dates` in Python. */
function dates(start, end, earliest = 0) {
  const last = Math.max(begins(secondsOf(end) - 1) + 1, begins(secondsOf(earliest)));
  return [Math.min(begins(secondsOf(start)), last), last];
}

function isoText(date) {
  return new Date(date * 1000).toISOString().slice(0, 19);
}

function dateText(date) {
  const text = isoText(date).replace("T", " ").replace(/:00$/, "");
  return `${WEEKDAYS[new Date(date * 1000).getUTCDay()]} ${text}`;
}

/** A start and an end for people: dates, if there is a calendar. */
function spanTexts(start, end, earliest) {
  if (shop.stretches) return dates(start, end, earliest).map(dateText);
  return [numberText(start), numberText(end)];
}

/** When a job is done: a date if there is a calendar, which its last lag does not heed. */
function done(job) {
  if (!shop.stretches) return job.end;
  const { start, end } = job.operations.at(-1);
  return dates(start, end, job.release)[1] + (shop.lastLags[job.index] ?? 0);
}

const momentText = (moment) => (shop.stretches ? dateText(moment) : numberText(moment));

/** The table that `exactmo evaluate` writes for this plan. */
function csvText(jobs) {
  const rows = jobs.flatMap((job) =>
    job.operations.map((operation) => {
      const { machine, free, ready, start, end, leave } = operation;
      const times = { start, end, setup_start: free, setup_end: ready, leave };
      const cells = { position: job.position, job: shop.csv.jobs[job.index] };
      cells.machine = shop.csv.machines[machine];
      cells.parallel_index = cells.factory = operation.copy;
      cells.speed = operation.speed;
      const last = shop.due && operation === job.operations.at(-1);
      if (last) times.tardiness = job.tardiness;
      if (last && job.due !== null) times.due = job.due;
      for (const [column, time] of Object.entries(times)) cells[column] = numberText(time);
      if (shop.stretches) {
        [cells.start_at, cells.end_at] = dates(start, end, job.release).map(isoText);
        if (last && job.due !== null) cells.due_at = isoText(shop.dueDates[job.index]);
      }
      return shop.csv.header.map((column) => cells[column] ?? "");
    }),
  );
  const text = [shop.csv.header, ...rows].map((row) => `${row.join(",")}\n`).join("");
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text; // which Excel needs
}
