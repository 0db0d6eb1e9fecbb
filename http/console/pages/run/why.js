// Why one pledge was kept or taken back, beside the offers that it was up against.

import { get } from '../../lib/api.js';
import { fill, h } from '../../lib/dom.js';
import { exactTime, shortened } from '../../lib/format.js';
import { icon } from '../../ui/icons.js';
import { badge, button, callText, inlineJson, loading, trouble } from '../../ui/parts.js';
import { momentsOf, momentText } from './moments.js';

const MOST_CHARACTERS = 2000;
const MOST_MOMENTS = 30;

/** @typedef {{variable: string, calls: string[]}} Rivals */

/** @param {AuditedPledge} pledge */
function facts(pledge) {
  const rows = {
    Call: callText(pledge.site, pledge.args, MOST_CHARACTERS),
    Reply: pledge.history.some((entry) => entry.type === 'replied')
      ? inlineJson(pledge.value, MOST_CHARACTERS)
      : 'none',
    Pledge: [pledge.kind, pledge.id !== null && [', ', h('code', {}, shortened(pledge.id, 200))]],
    Deadline: pledge.deadline && exactTime(pledge.deadline),
  };
  return h(
    'dl',
    {},
    Object.entries(rows).map(([term, value]) => value && [h('dt', {}, term), h('dd', {}, value)]),
  );
}

/** @param {AuditedPledge} pledge */
function messages({ history, site }) {
  const moments = momentsOf(history, () => site).filter((moment) => moment.entry.type !== 'called');
  const item = (/** @type {import('./moments.js').Moment} */ moment) =>
    h(
      'li',
      { title: moment.entry.time },
      h('span', { class: moment.tone }, icon(moment.shape)),
      h('span', {}, momentText(moment)),
    );
  return (
    moments.length > 0 && [
      h('h3', {}, 'Settlement'),
      h('ul', { class: 'messages' }, moments.slice(-MOST_MOMENTS).map(item)),
    ]
  );
}

export class WhyPanel {
  #call = '';
  #asked = 0;
  element = h('section', { class: 'card why', 'aria-label': 'Why', 'aria-live': 'polite', hidden: true });

  /**
   * @param {import('./actions.js').Actions} actions
   * @param {(call: string) => void} choose
   * @param {AbortSignal} signal
   */
  constructor(actions, choose, signal) {
    this.actions = actions;
    this.choose = choose;
    this.signal = signal;
    const closeOnEscape = (/** @type {KeyboardEvent} */ event) =>
      event.key === 'Escape' && !document.querySelector('dialog') && choose('');
    addEventListener('keydown', closeOnEscape, { signal });
  }

  /** @param {Pledge | undefined} pledge none closes the panel @param {Rivals} rivals */
  async show(pledge, rivals) {
    const asked = ++this.#asked;
    const isNew = this.#call !== pledge?.call;
    this.#call = pledge?.call ?? '';
    this.element.hidden = !pledge;
    if (!pledge) return;
    if (isNew) this.#fill(pledge, loading());
    try {
      /** @type {AuditedPledge[]} */
      const [own, ...others] = await Promise.all(
        [pledge.call, ...rivals.calls].map((call) => get(['pledges', call], { signal: this.signal })),
      );
      if (asked !== this.#asked) return;
      const beside = others.length > 0 && [
        h('h3', {}, 'Also asked for ', h('code', {}, rivals.variable)),
        h(
          'ul',
          { class: 'rivals' },
          others.map((other) => this.#rival(other)),
        ),
      ];
      this.#fill(own, [facts(own), beside, messages(own)]);
    } catch (error) {
      if (asked === this.#asked) this.#fill(pledge, trouble(error));
    }
  }

  /** @param {AuditedPledge} pledge */
  #rival({ site, call, state, value, reason }) {
    return h(
      'li',
      {},
      h(
        'div',
        {},
        button(site, () => this.choose(call), { class: 'row-link' }),
        badge(state),
      ),
      value !== 'null' && inlineJson(value),
      h('span', { class: 'faint' }, shortened(reason, 200)),
    );
  }

  /** @param {Pledge} pledge @param {Child} details */
  #fill(pledge, details) {
    const close = h(
      'button',
      { class: 'quiet', 'aria-label': 'Close', 'data-key': 'close', onclick: () => this.choose('') },
      icon('cross'),
    );
    fill(
      this.element,
      h('header', {}, h('h2', {}, `Why ${pledge.site} is`, badge(pledge.state)), close),
      h(
        'div',
        { class: 'body', tabindex: 0 },
        h('p', { class: 'reason' }, shortened(pledge.reason, MOST_CHARACTERS)),
        pledge.state === 'stuck' && h('div', { class: 'actions' }, this.actions.forPledge(pledge)),
        details,
      ),
    );
  }
}
