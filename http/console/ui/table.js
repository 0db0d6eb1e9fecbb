// Tables, their filters and their pages. On a phone each row becomes a block.

import { currentAddress, go, href } from '../lib/address.js';
import { h } from '../lib/dom.js';
import { grouped } from '../lib/format.js';
import { button } from './parts.js';

/**
 * A click anywhere on a row follows its `.row-link`, which is also the row's stop for the keyboard.
 * @template Item
 * @param {Record<string, (item: Item) => Child>} columns by title @param {Item[]} items
 * @param {(item: Item) => string} [classOf]
 */
export function table(columns, items, classOf = () => '') {
  /** @param {MouseEvent} event */
  const follow = (event) => {
    const target = /** @type {Element} */ (event.target);
    if (target.closest('a, button') || !getSelection()?.isCollapsed) return;
    /** @type {HTMLElement | null | undefined} */ (target.closest('tr')?.querySelector('.row-link'))?.click();
  };
  const entries = Object.entries(columns);
  const row = (/** @type {Item} */ item) =>
    h(
      'tr',
      { class: classOf(item) },
      entries.map(([title, cell]) => h('td', { 'data-column': title }, cell(item))),
    );
  return h(
    'table',
    { onclick: follow },
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        entries.map(([title]) => h('th', { scope: 'col', 'data-column': title }, title)),
      ),
    ),
    h('tbody', {}, items.map(row)),
  );
}

/** Controls whose names and values are the address's query. @param {Child[]} fields */
export function filters(...fields) {
  const { segments, query } = currentAddress();
  /** @param {Event} event */
  const apply = (event) => {
    event.preventDefault();
    go(
      segments,
      Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()])),
    );
  };
  // A date changes with each digit typed, so only a list applies itself.
  const onchange = (/** @type {Event} */ event) => event.target instanceof HTMLSelectElement && apply(event);
  const form = h(
    'form',
    { class: 'filters', role: 'search', onsubmit: apply, onchange },
    fields,
    h('button', { 'data-key': 'filter' }, 'Filter'),
    isFiltered(query) && h('a', { class: 'button quiet', href: href(segments) }, 'Clear'),
  );
  return form;
}

/** @param {Record<string, string>} query */
export const isFiltered = (query) => Object.keys(query).some((name) => name !== 'cursor');

/** @param {string} name @param {Record<string, string>} query @param {string} [type] */
export function filterInput(name, query, type = 'text') {
  return h('input', {
    name,
    type,
    value: query[name],
    'data-key': name,
    autocomplete: 'off',
    spellcheck: 'false',
  });
}

/** For a list that the server pages from new to old. @param {string | null} next */
export function cursorPager(next) {
  const { segments, query } = currentAddress();
  const link = (/** @type {string} */ label, /** @type {string | null} */ cursor) =>
    h('a', { class: 'button', 'data-key': label, href: href(segments, { ...query, cursor }) }, label);
  return (
    (next || query.cursor) &&
    h(
      'nav',
      { class: 'pager', 'aria-label': 'Pages' },
      query.cursor && link('Newest', null),
      next && link('Older', next),
    )
  );
}

/**
 * For a list whose length is known.
 * @param {number} first @param {number} size @param {number} total @param {(first: number) => void} turn
 */
export function offsetPager(first, size, total, turn) {
  const last = Math.floor((total - 1) / size) * size;
  const to = (/** @type {string} */ label, /** @type {number} */ target) =>
    button(label, () => turn(target), { disabled: target === first });
  return (
    total > size &&
    h(
      'nav',
      { class: 'pager', 'aria-label': 'Pages' },
      h('span', {}, `${grouped(first + 1)}–${grouped(Math.min(first + size, total))} of ${grouped(total)}`),
      to('First', 0),
      to('Previous', Math.max(first - size, 0)),
      to('Next', Math.min(first + size, last)),
      to('Last', last),
    )
  );
}
