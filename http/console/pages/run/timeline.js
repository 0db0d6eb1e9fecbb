// A run's history. Only the page on view is fetched, so a long run costs no more than a short one.

import { get } from '../../lib/api.js';
import { fill, h, svg } from '../../lib/dom.js';
import { duration } from '../../lib/format.js';
import { icon } from '../../ui/icons.js';
import { button, card, loading, trouble } from '../../ui/parts.js';
import { offsetPager, table } from '../../ui/table.js';
import { momentsOf, momentText } from './moments.js';

const PAGE = 200;

/**
 * Where a moment falls within the page's span of time.
 * @param {import('./moments.js').Moment} moment
 * @param {number} begin
 * @param {number} end
 */
function bar({ entry, until = entry.time, tone }, begin, end) {
  const share = (/** @type {string} */ time) => (98 * (Date.parse(time) - begin)) / Math.max(end - begin, 1);
  const [x, width] = [share(entry.time), Math.max(share(until) - share(entry.time), 2)];
  return svg(
    'svg',
    { class: `bar ${tone}`, height: 8, 'aria-hidden': 'true' },
    svg('rect', { class: 'rail', y: 3.5, width: '100%', height: 1 }),
    svg('rect', { x: `${x}%`, width: `${width}%`, height: 8, rx: 1.5 }),
  );
}

export class Timeline {
  #first = 0;
  #total = 0;
  #asked = 0;
  #body = h('div', { class: 'timeline' }, loading());
  #pager = h('div');
  element = card('Timeline', null, this.#body, this.#pager);

  /**
   * @param {RunSummary} run @param {(call: string) => string | undefined} siteOf
   * @param {(entry: Entry) => void} choose @param {AbortSignal} signal
   */
  constructor(run, siteOf, choose, signal) {
    this.run = run;
    this.siteOf = siteOf;
    this.choose = choose;
    this.signal = signal;
  }

  refresh() {
    return this.#turn(this.#first);
  }

  /** @param {number} total how many entries the history has by now */
  setLength(total) {
    this.#total = Math.max(this.#total, total);
    const turn = (/** @type {number} */ first) =>
      this.#turn(first).catch((error) => this.#body.prepend(trouble(error)));
    fill(this.#pager, offsetPager(this.#first, PAGE, this.#total, turn));
  }

  /** @param {number} first */
  async #turn(first) {
    this.#first = first;
    const asked = ++this.#asked;
    /** @type {Entry[]} */
    const entries = [];
    /** @type {number | string | null} */
    let cursor = first;
    // A page of large values comes in several parts.
    while (cursor !== null && entries.length < PAGE) {
      /** @type {Query} */
      const query = { cursor, limit: PAGE - entries.length };
      const page = await get(['runs', this.run.id, 'history'], { query, signal: this.signal });
      entries.push(...page.entries);
      cursor = page.next;
    }
    if (asked !== this.#asked) return;
    fill(this.#body, this.#table(entries, cursor !== null));
    this.setLength(first + entries.length + Number(cursor !== null));
  }

  /** @param {Entry[]} entries @param {boolean} goesOn */
  #table(entries, goesOn) {
    const times = entries.map((entry) => Date.parse(entry.time));
    const [begin, end, started] = [Math.min(...times), Math.max(...times), Date.parse(this.run.created_at)];
    return table(
      {
        At: ({ entry }) =>
          h(
            'time',
            { datetime: entry.time, title: entry.time },
            `+${duration(Math.max(Date.parse(entry.time) - started, 0))}`,
          ),
        Step: ({ kind, shape, tone, entry }) => [
          h('span', { class: tone }, icon(shape)),
          entry.call || entry.source
            ? button(kind, () => this.choose(entry), {
                class: 'row-link',
                'data-key': `entry ${entry.entry}`,
              })
            : kind,
        ],
        What: momentText,
        Took: ({ entry, until }) =>
          until && duration(Math.max(Date.parse(until) - Date.parse(entry.time), 0)),
        Span: (moment) => bar(moment, begin, end),
      },
      momentsOf(entries, this.siteOf, goesOn),
    );
  }
}
