// A run's pledges, a page at a time, with those that are stuck first.

import { fill, h } from '../../lib/dom.js';
import { exactTime, grouped, shortened } from '../../lib/format.js';
import { changeDetector } from '../../lib/live.js';
import { PLEDGE_STATES } from '../../ui/icons.js';
import { age, badge, button, card, choice, empty } from '../../ui/parts.js';
import { offsetPager, table } from '../../ui/table.js';

const PAGE = 25;

export class PledgeList {
  /** @type {Pledge[]} */
  #pledges = [];
  #state = '';
  #first = 0;
  #selected = '';
  #filter = choice('state', []);
  #optionsChanged = changeDetector();
  #body = h('div', { class: 'pledges' });
  element = card('Pledges', this.#filter, this.#body);

  /** @param {(call: string) => void} choose */
  constructor(choose) {
    this.choose = choose;
    this.#filter.ariaLabel = 'State';
    this.#filter.addEventListener('change', () => {
      this.#state = this.#filter.value;
      this.#turn(0);
    });
  }

  /** @param {Pledge[]} pledges */
  show(pledges) {
    this.#pledges = pledges.toSorted((a, b) => Number(b.state === 'stuck') - Number(a.state === 'stuck'));
    const options = PLEDGE_STATES.flatMap((state) => {
      const count = pledges.filter((pledge) => pledge.state === state).length;
      return count > 0 || state === this.#state ? [[state, `${state} (${grouped(count)})`]] : [];
    });
    options.unshift(['', `All (${grouped(pledges.length)})`]);
    // The list itself stays, or a live run would shut it under the user's hand.
    if (this.#optionsChanged(options)) fill(this.#filter, [...choice('state', options, this.#state).options]);
    this.#filter.value = this.#state;
    this.#filter.hidden = pledges.length === 0;
    this.#turn(this.#first);
  }

  /** @param {string} call */
  select(call) {
    this.#selected = call;
    const index = this.#matching().findIndex((pledge) => pledge.call === call);
    this.#turn(index < 0 ? this.#first : index - (index % PAGE));
  }

  #matching() {
    return this.#pledges.filter((pledge) => !this.#state || pledge.state === this.#state);
  }

  /** @param {number} first */
  #turn(first) {
    const pledges = this.#matching();
    this.#first = first < pledges.length ? first : 0;
    const list = table(
      {
        Site: ({ site, call }) =>
          button(site, () => this.choose(call), { class: 'row-link', 'data-key': call }),
        State: (pledge) => badge(pledge.state),
        Reason: (pledge) => shortened(pledge.reason, 200),
        Kind: (pledge) => pledge.kind,
        Deadline: ({ deadline, state }) =>
          !deadline ? 'none' : state === 'held' ? age(deadline) : exactTime(deadline),
      },
      pledges.slice(this.#first, this.#first + PAGE),
      (pledge) => (pledge.call === this.#selected ? 'selected' : ''),
    );
    fill(
      this.#body,
      pledges.length > 0
        ? list
        : empty('No pledges', this.#state ? `None is ${this.#state}.` : 'No site has given this run one.'),
      offsetPager(this.#first, PAGE, pledges.length, (target) => this.#turn(target)),
    );
  }
}
