// A program's automata, a lane each, with a run's progress if there is one.

import { fill, h, reveal, svg } from '../lib/dom.js';
import { counted, grouped, placeOf } from '../lib/format.js';
import { button, card } from '../ui/parts.js';
import { lanesOf } from './fold.js';
import { drawLane, PHASE_NAMES } from './lane.js';

const LANES_AT_A_TIME = 40;
const TITLE_WIDTH = 124;
// Below this, a lane's title goes above it.
const NARROW = 520;

function legend() {
  const phases = /** @type {const} */ (['critical', 'waiting', 'unkept', 'pruned', 'halted', 'unreached']);
  const key = (/** @type {typeof phases[number]} */ phase) =>
    svg(
      'svg',
      { width: 26, height: 14, 'aria-hidden': 'true' },
      svg(
        'g',
        { class: `step term ${phase}` },
        svg('rect', { class: 'box', x: 5, y: 1, width: 20, height: 12, rx: 4 }),
        phase === 'pruned' && svg('path', { class: 'track crossed', d: 'M9 7h12' }),
        phase === 'waiting' && svg('circle', { class: 'token', cx: 5, cy: 7, r: 4 }),
      ),
    );
  return phases.map((phase) => h('span', {}, key(phase), PHASE_NAMES[phase]));
}

export class Diagram {
  /** @type {import('./progress.js').Progress | null} */
  progress = null;
  /** @type {Step | undefined} */
  #selected;
  #shown = LANES_AT_A_TIME;
  #width = 0;
  #pane = h('div', { class: 'lanes' });
  #legend = h('footer', { class: 'legend' });

  /** @param {Automata} program @param {(step: Step) => void} choose @param {AbortSignal} signal */
  constructor(program, choose, signal) {
    this.choose = choose;
    this.lanes = lanesOf(program.automata, true);
    const unfold = h('input', {
      type: 'checkbox',
      onchange: () => {
        this.lanes = lanesOf(program.automata, !unfold.checked);
        this.#draw();
      },
    });
    this.element = card(
      'Automata',
      h('label', { class: 'check' }, unfold, 'Every edge'),
      this.#pane,
      this.#legend,
    );
    // Drawing changes the pane's height, which an observer may not do in its own frame.
    const resizing = new ResizeObserver(() =>
      requestAnimationFrame(() => this.#pane.clientWidth !== this.#width && this.#draw()),
    );
    resizing.observe(this.#pane);
    signal.addEventListener('abort', () => resizing.disconnect());
  }

  awaitProgress() {
    fill(this.#legend, h('span', { role: 'status' }, 'Replaying the run to trace its tokens…'));
  }

  /** @param {import('./progress.js').Progress} progress */
  show(progress) {
    this.progress = progress;
    fill(this.#legend, legend());
    this.#draw();
  }

  /** Those with a label and an edge of their own. */
  get steps() {
    return this.lanes.flatMap((lane) => lane.steps.filter((step) => step.label && !step.elseOf));
  }

  /**
   * The step that best stands for a place in the source: on its line, and the last to start before it.
   * @param {string} source
   */
  stepNear(source) {
    const wanted = placeOf(source);
    const distance = (/** @type {Step} */ step) => {
      const { file, line, column } = placeOf(step.edge.source);
      if (file !== wanted.file || line !== wanted.line) return Infinity;
      return (
        (column <= wanted.column ? wanted.column - column : 1e6 + column) + (step.look === 'note' ? 2e6 : 0)
      );
    };
    const onLine = this.steps.filter((step) => distance(step) < Infinity);
    return onLine.sort((a, b) => distance(a) - distance(b)).at(0);
  }

  /** @param {Step | undefined} step */
  select(step) {
    this.#selected = step;
    const lane = this.lanes.findIndex((one) => step && one.steps.includes(step));
    if (lane >= this.#shown) {
      this.#shown = lane + 1;
      this.#draw();
    }
    const element = this.#markSelected();
    if (element) reveal(this.#pane, element);
  }

  #markSelected() {
    this.#pane.querySelector('.selected')?.classList.remove('selected');
    const element = this.#pane.querySelector(`[data-key="edge ${this.#selected?.edge.id}"]`);
    element?.classList.add('selected');
    return element;
  }

  /** @param {Lane} lane */
  #title({ automaton, title }) {
    const clones = this.progress?.clones.get(automaton.id);
    const keyword = { goal: '', clone: 'val ', function: automaton.name ? 'def ' : '' }[automaton.kind];
    return h(
      'div',
      { class: 'lane-title', title },
      h('div', {}, h('span', { class: 'faint' }, keyword), title),
      clones &&
        (clones.opened > 1 || clones.open > 0) &&
        h('small', {}, counted(clones.opened, 'clone'), clones.open > 0 && `, ${grouped(clones.open)} open`),
    );
  }

  #draw() {
    this.#width = this.#pane.clientWidth;
    if (this.#width === 0) return;
    const narrow = this.#width < NARROW;
    const room = this.#width - (narrow ? 8 : TITLE_WIDTH + 8);
    const hidden = this.lanes.length - this.#shown;
    const showMore = () => {
      this.#shown += LANES_AT_A_TIME;
      this.#draw();
    };
    const { scrollTop, scrollLeft } = this.#pane;
    this.#pane.classList.toggle('narrow', narrow);
    fill(
      this.#pane,
      this.lanes
        .slice(0, this.#shown)
        .map((lane) =>
          h('div', { class: 'lane' }, this.#title(lane), drawLane(lane, this.progress, room, this.choose)),
        ),
      hidden > 0 && h('div', { class: 'pager' }, button(`Show more (${grouped(hidden)} left)`, showMore)),
    );
    this.#pane.scrollTo(scrollLeft, scrollTop);
    this.#markSelected();
  }
}
