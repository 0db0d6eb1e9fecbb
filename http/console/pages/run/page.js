// One run. Its drawing, source, pledges and timeline share one selection, which is in the address.

import { Diagram } from '../../drawing/diagram.js';
import { Progress } from '../../drawing/progress.js';
import { remember } from '../../lib/address.js';
import { get, request } from '../../lib/api.js';
import { fill, h } from '../../lib/dom.js';
import { changeDetector, inBackground, keepLive } from '../../lib/live.js';
import { troubleSpot } from '../../ui/parts.js';
import { SourceView } from '../../ui/source.js';
import { isLive } from '../runs.js';
import { Actions } from './actions.js';
import { PledgeList } from './pledge_list.js';
import { inputAndResult, summary } from './summary.js';
import { Timeline } from './timeline.js';
import { WhyPanel } from './why.js';

const MOST_RIVALS = 4;

/** A call's id ends with its number in the run. @param {Pledge} pledge */
const numberOf = ({ call }) => Number(call.slice(call.lastIndexOf('-') + 1));

class RunView {
  /** @type {Trace | undefined} */
  #trace;
  /** The edge that made each call. @type {Map<string, number>} */
  #edgeOfCall = new Map();
  #call = '';
  #runChanged = changeDetector();
  #statusChanged = changeDetector();
  #summary = h('div', { class: 'stack' });
  #values = h('div', { class: 'columns even' });

  /** @param {Run} run @param {Automata} program @param {JsonText} input @param {Visit} visit */
  constructor(run, program, input, { main, query, signal }) {
    this.run = run;
    this.input = input;
    this.signal = signal;
    const chooseCall = (/** @type {string} */ call) => this.#choose(call);
    const chooseEntry = (/** @type {Entry} */ entry) => this.#choose(entry.call ?? '', entry.source);
    this.actions = new Actions(run.id, () => this.askNow());
    this.diagram = new Diagram(program, (step) => this.#chooseStep(step), signal);
    this.source = new SourceView(program.files, this.diagram.steps, (source) =>
      this.#chooseStep(this.diagram.stepNear(source)),
    );
    this.pledges = new PledgeList(chooseCall);
    this.timeline = new Timeline(
      run,
      (call) => this.#pledgeOf(call)?.site ?? this.#stepOf(call)?.edge.site ?? undefined,
      chooseEntry,
      signal,
    );
    this.why = new WhyPanel(this.actions, chooseCall, signal);
    const spot = troubleSpot(this.timeline.element);
    fill(
      main,
      this.#summary,
      spot.element,
      h(
        'div',
        { class: 'columns run' },
        h(
          'div',
          { class: 'stack' },
          this.diagram.element,
          this.pledges.element,
          this.#values,
          this.timeline.element,
        ),
        h('aside', { class: 'stack' }, this.why.element, this.source.element),
      ),
    );
    this.#showRun();
    this.diagram.awaitProgress();
    this.source.revealFirstStep();
    if (query.call || query.at) this.#select(query.call ?? '', query.at);
    /** @type {(Error | null)[]} */
    const troubles = [];
    const reporter = (/** @type {number} */ index) => (/** @type {Error | null} */ error) => {
      troubles[index] = error;
      spot.report(troubles.find(Boolean) ?? null);
    };
    // A long run takes a while to replay, and nothing else waits for that.
    this.retrace = inBackground(signal, () => this.#refreshTrace(), reporter(1));
    this.askNow = keepLive(signal, () => this.#refresh(), reporter(0));
  }

  #showRun() {
    fill(this.#summary, summary(this.run, this.#trace, this.actions));
    if (this.#statusChanged(this.run.status)) fill(this.#values, inputAndResult(this.run, this.input));
    this.pledges.show(this.run.pledges);
  }

  /** @returns {Promise<'done' | void>} */
  async #refresh() {
    const { signal } = this;
    const run = (this.run = await get(['runs', this.run.id], { signal }));
    if (this.#runChanged(run)) {
      this.#showRun();
      this.retrace();
      await Promise.all([this.timeline.refresh(), this.#explain()]).catch((error) => {
        this.#runChanged(null);
        throw error;
      });
    }
    if (!isLive(run) && run.cleanup_pending === 0 && !run.needs_attention) return 'done';
  }

  async #refreshTrace() {
    const isFirst = !this.#trace;
    /** @type {Trace} */
    const trace = (this.#trace = await get(['runs', this.run.id, 'trace'], { signal: this.signal }));
    this.#edgeOfCall = new Map(trace.edges.flatMap(({ edge, calls }) => calls.map((call) => [call, edge])));
    fill(this.#summary, summary(this.run, trace, this.actions));
    this.diagram.show(new Progress(trace, this.run.pledges));
    this.timeline.setLength(trace.entries);
    await this.#explain();
    if (isFirst) this.source.revealSelected();
  }

  /** @param {string} call */
  #pledgeOf(call) {
    return this.run.pledges.find((pledge) => pledge.call === call);
  }

  /** @param {string} call */
  #stepOf(call) {
    return this.diagram.steps.find((step) => step.edge.id === this.#edgeOfCall.get(call));
  }

  /**
   * The other pledges that were gathered for the same variable: those that ended otherwise first, and then
   * the nearest calls, which are the likeliest to come from the same clone.
   * @param {Pledge | undefined} pledge
   * @returns {import('./why.js').Rivals}
   */
  #rivalsOf(pledge) {
    const step = pledge && this.#stepOf(pledge.call);
    const lane = step && this.diagram.lanes.find((one) => one.steps.includes(step));
    if (!pledge || lane?.automaton.kind !== 'clone') return { variable: '', clones: 0, calls: [], total: 0 };
    const others = lane.steps
      .flatMap((one) => this.diagram.progress?.pledgesOf(one) ?? [])
      .filter((other) => other.call !== pledge.call);
    const alike = (/** @type {Pledge} */ other) => Number(other.state === pledge.state);
    const distance = (/** @type {Pledge} */ other) => Math.abs(numberOf(other) - numberOf(pledge));
    others.sort((a, b) => alike(a) - alike(b) || distance(a) - distance(b));
    return {
      variable: lane.title,
      clones: this.diagram.progress?.clones.get(lane.automaton.id)?.opened ?? 1,
      calls: others.slice(0, MOST_RIVALS).map((other) => other.call),
      total: others.length,
    };
  }

  async #explain() {
    const pledge = this.#pledgeOf(this.#call);
    await this.why.show(pledge, this.#rivalsOf(pledge));
  }

  /** @param {Step | undefined} step */
  #chooseStep(step) {
    const pledges = (step && this.diagram.progress?.pledgesOf(step)) ?? [];
    const telling = ['stuck', 'committed'].flatMap(
      (state) => pledges.find((pledge) => pledge.state === state) ?? [],
    );
    this.#choose((telling[0] ?? pledges[0])?.call ?? '', step?.edge.source, step);
  }

  /** The user's own selection. @param {string} call @param {string} [source] @param {Step} [step] */
  #choose(call, source, step) {
    this.#select(call, source, step);
    this.why.takeFocus();
  }

  /** @param {string} call @param {string} [source] @param {Step} [step] */
  #select(call, source, step) {
    this.#call = call;
    step ??= this.#stepOf(call);
    source ??= this.#pledgeOf(call)?.source ?? step?.edge.source;
    remember({ call, at: call ? null : source });
    // The panel takes its room from the source.
    this.#explain().then(() => this.source.revealSelected());
    this.pledges.select(call);
    this.source.select(source);
    this.diagram.select(step ?? (source ? this.diagram.stepNear(source) : undefined));
  }
}

/** @param {Visit} visit */
export async function runPage(visit) {
  const {
    parameters: [id],
    signal,
  } = visit;
  /** @type {Run} */
  const run = await get(['runs', id], { signal });
  const [program, input] = await Promise.all([
    get(['programs', run.program, 'versions', String(run.version), 'automata'], { signal }),
    request('GET', ['runs', id, 'input'], { signal }).then((response) => response.text()),
  ]);
  return new RunView(run, program, input, visit);
}
