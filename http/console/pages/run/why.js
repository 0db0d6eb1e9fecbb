// Why one pledge was kept or taken back, beside the offers that it was up against.

import { get } from '../../lib/api.js';
import { fill, h, markFocus } from '../../lib/dom.js';
import { exactTime, grouped, shortened } from '../../lib/format.js';
import { icon } from '../../ui/icons.js';
import { badge, callText, inlineJson, loading, trouble } from '../../ui/parts.js';
import { momentsOf, momentText } from './moments.js';

const MOST_CHARACTERS = 2000;
const MOST_MOMENTS = 30;
const BEFORE_THE_PLEDGE = ['called', 'call_queued', 'call_departing', 'accepted'];

/**
 * `calls` are the first of `total`. A trace does not say which of the variable's `clones` made each.
 * @typedef {{variable: string, clones: number, calls: string[], total: number}} Rivals
 */

/** @param {AuditedPledge} pledge */
function replyOf({ history, value }) {
  if (history.some((entry) => entry.type === 'replied')) return inlineJson(value, MOST_CHARACTERS);
  return history.some((entry) => entry.type === 'replied_late') ? 'came after the call was pruned' : 'none';
}

/** @param {AuditedPledge} pledge */
function facts(pledge) {
  const rows = {
    Call: callText(pledge.site, pledge.args, MOST_CHARACTERS),
    Reply: replyOf(pledge),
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
  const moments = momentsOf(history, () => site).filter(
    ({ entry }) => !BEFORE_THE_PLEDGE.includes(entry.type),
  );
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
  #focusBack = () => {};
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

  /** If it is open. It comes after the whole timeline, too far to reach with Tab. */
  takeFocus() {
    if (this.element.hidden) return;
    if (!this.element.contains(document.activeElement)) this.#focusBack = markFocus();
    this.#body()?.focus({ preventScroll: true });
  }

  #body() {
    return /** @type {HTMLElement | null} */ (this.element.querySelector('.body'));
  }

  /** @param {Pledge | undefined} pledge none closes the panel @param {Rivals} rivals */
  async show(pledge, rivals) {
    const asked = ++this.#asked;
    const isNew = this.#call !== pledge?.call;
    this.#call = pledge?.call ?? '';
    if (!pledge && this.element.contains(document.activeElement)) this.#focusBack();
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
        h(
          'h3',
          {},
          ['Also asked for ', h('code', {}, rivals.variable)],
          rivals.clones > 1 && `, in any of its ${grouped(rivals.clones)} clones`,
          rivals.total > others.length && ` (${others.length} of ${grouped(rivals.total)})`,
        ),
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
  #rival({ site, call, args, state, value, reason }) {
    return h(
      'li',
      {},
      h(
        'div',
        {},
        h(
          'button',
          { type: 'button', class: 'row-link', 'data-key': call, onclick: () => this.choose(call) },
          callText(site, args, 60),
        ),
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
    const scrolled = this.#body()?.scrollTop ?? 0;
    const hadFocus = this.element.contains(document.activeElement);
    fill(
      this.element,
      h('header', {}, h('h2', {}, `Why ${pledge.site} is`, badge(pledge.state)), close),
      h(
        'div',
        { class: 'body', tabindex: 0, 'data-key': 'why' },
        h('p', { class: 'reason' }, shortened(pledge.reason, MOST_CHARACTERS)),
        pledge.state === 'stuck' && h('div', { class: 'actions' }, this.actions.forPledge(pledge)),
        details,
      ),
    );
    this.#body()?.scrollTo(0, scrolled);
    if (hadFocus && !this.element.contains(document.activeElement))
      this.#body()?.focus({ preventScroll: true });
  }
}
