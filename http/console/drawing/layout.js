// Lays a lane out from left to right, like a railway: one line runs from its beginning to its end,
// each branch gets a siding below, and a lane that is too long wraps where no siding is in the way.

const ROW = 36;
const MARGIN = 14;
const GAP = 16; // between a state and a step
export const ROOM_AROUND_A_STEP = 2 * (MARGIN + GAP);
const TURN = 8;
const WRAP = 12; // the room between two bands for the line that joins them

/** @typedef {{x: number, y: number}} Point */
/**
 * `lead` is the part of `path` that comes before the label.
 * @typedef {{step: Step, x: number, y: number, width: number, path: string, lead: string}} PlacedStep
 */

/** @param {Step} step */
const goesBack = (step) => step.edge.kind === 'repeat' && !step.elseOf;

/** Each state's steps, with else-branches and then loops last. @param {Lane} lane */
function sortSteps(lane) {
  /** @type {Map<string, Step[]>} */
  const leaving = new Map([
    [lane.begin, []],
    [lane.end, []],
  ]);
  const entering = new Map();
  for (const step of lane.steps) {
    leaving.get(step.from)?.push(step) ?? leaving.set(step.from, [step]);
    if (!goesBack(step)) entering.set(step.to, (entering.get(step.to) ?? 0) + 1);
  }
  const stepsFrom = (/** @type {string} */ state) => leaving.get(state) ?? [];
  const order = [lane.begin];
  for (const state of order) {
    for (const step of stepsFrom(state).filter((one) => !goesBack(one))) {
      entering.set(step.to, entering.get(step.to) - 1);
      if (entering.get(step.to) === 0) order.push(step.to);
    }
  }
  const reachEnd = new Set([lane.end]);
  const leadsOn = (/** @type {Step} */ step) => Number(!goesBack(step) && reachEnd.has(step.to));
  const isElse = (/** @type {Step} */ step) => Number(step.elseOf !== undefined);
  for (const state of order.toReversed()) {
    const [best] = stepsFrom(state).sort((a, b) => leadsOn(b) - leadsOn(a) || isElse(a) - isElse(b));
    if (best && leadsOn(best)) reachEnd.add(state);
  }
  return { order, stepsFrom };
}

/**
 * Splits the steps into lines that share no state but their ends, inner ones first.
 * @param {Lane} lane
 * @param {(state: string) => Step[]} stepsFrom
 */
function findLines(lane, stepsFrom) {
  const seen = new Set([lane.begin]);
  const pending = stepsFrom(lane.begin).toReversed();
  const lines = [];
  for (let step; (step = pending.pop());) {
    const line = [step];
    while (step && !seen.has(step.to)) {
      seen.add(step.to);
      const onward = stepsFrom(step.to);
      for (let i = onward.length - 1; i > 0; i--) pending.push(onward[i]);
      if ((step = onward[0])) line.push(step);
    }
    lines.push(line);
  }
  return lines;
}

/**
 * From a state along a row to a state, turning at each end that is on another row.
 * @param {Point} from
 * @param {number} y
 * @param {Point} to
 */
function track(from, y, to) {
  const [down, up] = [Math.sign(y - from.y) * TURN, Math.sign(y - to.y) * TURN];
  return (
    `M${from.x} ${from.y}V${y - down}q0 ${down} ${TURN} ${down}` +
    `H${to.x - TURN}q${TURN} 0 ${TURN} ${-up}V${to.y}`
  );
}

/**
 * Forward to `right`, and back along `y` to a state on the left.
 * @param {Point} from
 * @param {number} right
 * @param {number} y
 * @param {Point} to
 */
function trackBack(from, right, y, to) {
  const [first, second] = [Math.sign(y - from.y) * TURN, Math.sign(to.y - y) * TURN];
  return (
    `M${from.x} ${from.y}H${right - TURN}q${TURN} 0 ${TURN} ${first}` +
    `V${y - first}q0 ${first} ${-TURN} ${first}` +
    `H${to.x + TURN}q${-TURN} 0 ${-TURN} ${second}V${to.y}`
  );
}

/**
 * @param {Lane} lane @param {(step: Step) => number} widthOf
 * @param {number} room the width to stay within, if it can
 */
export function layOut(lane, widthOf, room) {
  const { order, stepsFrom } = sortSteps(lane);
  /** As if nothing wrapped. @type {Map<string, number>} */
  const xs = new Map();
  const xOf = (/** @type {string} */ state) => xs.get(state) ?? 0;
  const reach = (/** @type {Step} */ step) => xOf(step.from) + widthOf(step) + 2 * GAP;
  for (const step of order.flatMap(stepsFrom)) {
    if (!goesBack(step)) xs.set(step.to, Math.max(xOf(step.to), reach(step)));
  }

  const [main = [], ...others] = findLines(lane, stepsFrom);
  /**
   * Each siding lies below all that it overlaps.
   * @type {{line: Step[], left: number, right: number, row: number}[]}
   */
  const sidings = [];
  for (const line of others) {
    const last = line[line.length - 1];
    const left = Math.min(xOf(line[0].from), xOf(last.to));
    const right = goesBack(last) ? reach(last) : xOf(last.to);
    const above = sidings.reduce(
      (row, it) => (it.left < right && left < it.right ? Math.max(row, it.row) : row),
      0,
    );
    sidings.push({ line, left, right, row: above + 1 });
  }

  const total = lane.steps.reduce((most, step) => Math.max(most, reach(step)), 0);
  const cuts = main
    .map((step) => xOf(step.to))
    .filter((x) => !sidings.some((it) => it.left < x && x < it.right));
  const bands = [{ left: 0, right: 0, top: 0 }];
  for (const x of [...cuts, total]) {
    const band = bands[bands.length - 1];
    if (x > band.right && band.right > band.left && x - band.left + 2 * MARGIN > room) {
      bands.push({ left: band.right, right: x, top: 0 });
    } else {
      band.right = x;
    }
  }
  let height = 0;
  for (const band of bands) {
    band.top = height + (band.left > 0 ? WRAP : 0);
    const rows = sidings.reduce(
      (row, it) => (it.left >= band.left && it.left < band.right ? Math.max(row, it.row) : row),
      0,
    );
    height = band.top + (rows + 1) * ROW;
  }

  const rows = new Map([[lane.begin, 0]]);
  /** @type {PlacedStep[]} */
  const steps = [];
  /** @type {Map<string, Point>} */
  const states = new Map();
  /** The line from the end of one band to the start of the next, by state. @type {Map<string, string>} */
  const wraps = new Map();
  for (const { line, row } of [{ line: main, row: 0 }, ...sidings]) {
    for (const step of line) {
      if (!rows.has(step.to)) rows.set(step.to, row);
      const band = bands.findLast((it) => it.left <= xOf(step.from)) ?? bands[0];
      const yOf = (/** @type {number} */ itsRow) => band.top + (itsRow + 0.5) * ROW;
      const pointOf = (/** @type {string} */ state) => ({
        x: MARGIN + xOf(state) - band.left,
        y: yOf(rows.get(state) ?? 0),
      });
      const [from, to, y, width] = [pointOf(step.from), pointOf(step.to), yOf(row), widthOf(step)];
      const path = goesBack(step)
        ? trackBack({ x: from.x, y }, from.x + width + 2 * GAP, y + ROW / 2, to)
        : track(from, y, to);
      const arrival = states.get(step.from) ?? from;
      if (arrival.y !== from.y && row === 0)
        wraps.set(step.from, trackBack(arrival, arrival.x + MARGIN - 2, band.top - WRAP / 2, from));
      if (!states.has(step.from)) states.set(step.from, from);
      if (!states.has(step.to)) states.set(step.to, to);
      steps.push({ step, x: from.x + GAP, y, width, path, lead: track(from, y, { x: from.x + GAP, y }) });
    }
  }
  const width = bands.reduce((most, band) => Math.max(most, band.right - band.left), 0) + 2 * MARGIN;
  return { steps, states, wraps, width, height: height + 2 };
}
