// Draws one lane as SVG.

import { svg } from '../lib/dom.js';
import { grouped, shortened } from '../lib/format.js';
import { iconPath, toneOf } from '../ui/icons.js';
import { layOut, ROOM_AROUND_A_STEP } from './layout.js';
import { PHASES } from './progress.js';

/** @typedef {import('./progress.js').Progress} Progress */
/** @typedef {import('./progress.js').Phase} Phase */

const FONT_SIZE = 12;
const HEIGHT = 24;
const PADDING = 9;
const ICON = 16;
const SHORTEST_LABEL = 16;

/** @type {Record<Phase, string>} */
export const PHASE_NAMES = {
  critical: 'critical path',
  waiting: 'token waiting',
  crossed: 'crossed',
  unkept: 'not kept',
  pruned: 'pruned',
  halted: 'gave no value',
  unreached: 'not crossed',
};

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** @param {Step} step @param {Progress | null} progress */
function factsOf(step, progress) {
  if (!progress) return { phase: 'crossed', times: 0, state: '', waiting: 0, hint: '' };
  const { crossed, pruned, waiting, calls } = progress.countsOf(step);
  const states = new Set(progress.pledgesOf(step).map((pledge) => pledge.state));
  const times = calls.length || crossed + pruned;
  const phase = progress.phaseOf(step);
  const hints = [
    PHASE_NAMES[phase],
    Math.max(times, waiting) > 1 &&
      `crossed ${grouped(crossed)}, pruned ${grouped(pruned)}, waiting ${grouped(waiting)}`,
    [...states].join(', '),
  ];
  const state = ['stuck', 'committed', ...states].find((one) => states.has(one)) ?? '';
  return {
    phase,
    times: Math.max(times, waiting),
    state,
    waiting,
    hint: `: ${hints.filter(Boolean).join('; ')}`,
  };
}

/**
 * What a step shows, and how wide that is.
 * @param {Step} step
 * @param {Progress | null} progress
 * @param {number} room
 */
function faceOf(step, progress, room) {
  const facts = factsOf(step, progress);
  const padding = step.look === 'note' ? PADDING / 3 : PADDING;
  const indent = padding + (facts.state ? ICON : 0);
  const count = facts.times > 1 && step.look !== 'note' ? ` ×${grouped(facts.times)}` : '';
  const fitting = Math.floor((room - ROOM_AROUND_A_STEP - indent - padding) / ruler.measureText('m').width);
  const text = shortened(step.label, Math.max(fitting - count.length, SHORTEST_LABEL)) + count;
  return {
    ...facts,
    text,
    indent,
    width: step.label ? Math.ceil(ruler.measureText(text).width) + indent + padding : 0,
  };
}

/**
 * @param {import('./layout.js').PlacedStep} placed @param {ReturnType<typeof faceOf>} face
 * @param {(step: Step) => void} choose
 */
function drawStep({ step, x, y, width }, face, choose) {
  const attributes = {
    class: `step ${step.look} ${face.phase}`,
    transform: `translate(${x} ${y})`,
    role: 'button',
    tabindex: step.look === 'note' ? -1 : 0,
    'data-key': `${step.elseOf ? 'else' : 'edge'} ${step.edge.id}`,
    onclick: () => choose(step),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      choose(step);
    },
  };
  const rx = step.look === 'site' ? HEIGHT / 2 : 5;
  const mark = {
    class: `mark ${toneOf(face.state)}`,
    d: iconPath(face.state),
    transform: 'translate(7 -7) scale(.875)',
  };
  return svg(
    'g',
    attributes,
    svg('title', {}, step.label + face.hint),
    svg('rect', {
      class: 'halo',
      x: -3,
      y: -HEIGHT / 2 - 3,
      width: width + 6,
      height: HEIGHT + 6,
      rx: rx + 3,
    }),
    svg('rect', { class: 'box', y: -HEIGHT / 2, width, height: HEIGHT, rx }),
    face.state && svg('path', mark),
    svg('text', { x: face.indent, y: 4, 'font-size': FONT_SIZE }, face.text),
    face.waiting > 0 && svg('circle', { class: 'token', cx: -2, r: 5 }),
  );
}

/**
 * The lines, with the most prominent last since they share stretches, and the phase of each state.
 * @param {Lane} lane @param {ReturnType<typeof layOut>} layout @param {Progress | null} progress
 */
function tracksOf(lane, { steps, wraps }, progress) {
  const keptOpeners = new Set(
    lane.steps.filter((step) => progress?.phaseOf(step) === 'critical').map((step) => step.opener),
  );
  /** @type {{d: string, phase: Phase, reaches?: string}[]} */
  const tracks = steps.flatMap(({ step, path, lead }) => {
    const beyond = progress?.phaseBeyond(step) ?? 'crossed';
    // The critical path also runs through arguments that it only looked at, if it keeps none of them.
    const passes =
      beyond === 'unkept' &&
      step.opener &&
      !keptOpeners.has(step.opener) &&
      progress?.critical?.has(step.opener.id);
    const whole = { d: path, phase: passes ? 'critical' : beyond, reaches: step.to };
    const stopsHere = beyond === 'unreached' && progress?.phaseOf(step) !== beyond;
    const before = !stopsHere ? whole.phase : progress?.critical ? 'unkept' : 'crossed';
    return [whole, { d: stopsHere ? lead : '', phase: before, reaches: step.from }];
  });
  const byPhase = (/** @type {{phase: Phase}} */ a, /** @type {{phase: Phase}} */ b) =>
    PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase);
  const phases = new Map(tracks.sort(byPhase).map((track) => [track.reaches, track.phase]));
  for (const [state, d] of wraps) tracks.push({ d, phase: phases.get(state) ?? 'unreached' });
  return { tracks: tracks.filter((track) => track.d).sort(byPhase), phases };
}

/**
 * @param {Lane} lane
 * @param {Progress | null} progress
 * @param {number} room
 * @param {(step: Step) => void} choose
 */
export function drawLane(lane, progress, room, choose) {
  ruler.font = `${FONT_SIZE}px ${getComputedStyle(document.body).getPropertyValue('--mono')}`;
  const faces = new Map(lane.steps.map((step) => [step, faceOf(step, progress, room)]));
  const face = (/** @type {Step} */ step) => /** @type {ReturnType<typeof faceOf>} */ (faces.get(step));
  const layout = layOut(lane, (step) => face(step).width, room);
  const { tracks, phases } = tracksOf(lane, layout, progress);
  return svg(
    'svg',
    {
      width: layout.width,
      height: layout.height,
      role: 'group',
      'aria-label': `The automaton of ${lane.title}`,
    },
    tracks.map(({ d, phase }) => svg('path', { class: `track ${phase}`, d })),
    [...layout.states].map(([state, { x, y }]) => {
      const role = state === lane.begin ? 'begin' : state === lane.end ? 'end' : '';
      return svg(
        'g',
        { class: `state ${role} ${phases.get(state)}` },
        role === 'end' && svg('circle', { cx: x, cy: y, r: 6.5 }),
        svg('circle', { cx: x, cy: y, r: role === 'begin' ? 4 : 3 }),
      );
    }),
    layout.steps
      .filter(({ step }) => step.label)
      .map((placed) => drawStep(placed, face(placed.step), choose)),
  );
}
