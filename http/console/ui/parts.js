// The small pieces that every page is made of.

import { fill, h } from '../lib/dom.js';
import { exactTime, fromNow } from '../lib/format.js';
import { spaced } from '../lib/json.js';
import { icon, toneOf } from './icons.js';

const TOAST_MILLIS = 5000;

/** @param {string} state a run's status or a pledge's state */
export const badge = (state) => h('span', { class: `badge ${toneOf(state)}` }, icon(state), state);

/** @param {RunSummary} run */
export function runBadges(run) {
  const paused = run.paused && run.status === 'running';
  return h(
    'span',
    { class: 'badges' },
    badge(paused ? 'paused' : run.status),
    run.needs_attention && badge('needs attention'),
  );
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {import('../lib/dom.js').Attributes} [attributes]
 */
export function button(label, onclick, attributes = {}) {
  return h('button', { type: 'button', 'data-key': label, onclick, ...attributes }, label);
}

/** @param {string} title @param {Child} tools @param {Child[]} body */
export function card(title, tools, ...body) {
  return h(
    'section',
    { class: 'card', 'aria-label': title },
    h('header', {}, h('h2', {}, title), tools),
    body,
  );
}

/** @param {Child} title @param {Child} subtitle @param {Child[]} actions */
export function heading(title, subtitle, ...actions) {
  return h(
    'div',
    { class: 'heading' },
    h('div', {}, h('h1', {}, title), h('p', { class: 'subtitle' }, subtitle)),
    h('div', { class: 'actions' }, actions),
  );
}

/** @param {string} tone @param {string} shape @param {Child} text @param {Child[]} actions */
export function notice(tone, shape, text, ...actions) {
  const role = tone === 'bad' ? 'alert' : null;
  return h(
    'div',
    { class: `notice ${tone}`, role },
    icon(shape),
    h('p', {}, text),
    h('div', { class: 'actions' }, actions),
  );
}

/** @param {unknown} error */
export const trouble = (error) => notice('bad', 'warning', /** @type {Error} */ (error).message);

/** @param {string} title @param {Child[]} advice */
export const empty = (title, ...advice) =>
  h('div', { class: 'empty' }, h('strong', {}, title), h('p', {}, advice));

export const loading = () => h('div', { class: 'empty loading', role: 'status' }, 'Loading…');

/**
 * Where a live page says that it is out of date. Until the page has something to show, this is all there is.
 * @param {Element} content which starts out as loading()
 */
export function troubleSpot(content) {
  const element = h('div', { class: 'stack' });
  /** @param {Error | null} error */
  const report = (error) => {
    if (element.textContent === (error?.message ?? '')) return;
    fill(element, error && trouble(error));
    if (error) content.querySelector('.loading')?.remove();
  };
  return { element, report };
}

/** "3 min ago", which refreshAges() keeps true. @param {string} time */
export const age = (time) =>
  h('time', { datetime: time, title: exactTime(time), class: 'age' }, fromNow(time));

export function refreshAges() {
  for (const time of document.querySelectorAll('time.age')) {
    const text = fromNow(time.getAttribute('datetime') ?? '');
    if (time.textContent !== text) time.textContent = text;
  }
}

/** @param {JsonText} json @param {number} [most] */
export const inlineJson = (json, most = 160) => h('code', {}, spaced(json, { most }));

/** `Hotel("Oslo", 2)` @param {string} site @param {JsonText} args @param {number} [most] */
export function callText(site, args, most = 120) {
  return h(
    'code',
    {},
    h('b', {}, site),
    `(${args.startsWith('[') ? spaced(args.slice(1, -1), { most }) : '…'})`,
  );
}

/** @param {string} text */
export function toast(text) {
  const element = h('div', { class: 'toast' }, icon('check'), text);
  document.querySelector('.toasts')?.append(element);
  setTimeout(() => element.remove(), TOAST_MILLIS);
}

/** @param {string} label @param {Child} control @param {Child} [hint] */
export function field(label, control, hint) {
  return h('label', { class: 'field' }, h('span', {}, label), control, hint && h('small', {}, hint));
}

/**
 * @param {string} name
 * @param {string[][]} options each a value, and a label if that differs
 * @param {string} [chosen]
 */
export function choice(name, options, chosen) {
  return h(
    'select',
    { name, 'data-key': name },
    options.map(([value, label = value]) => h('option', { value, selected: value === chosen }, label)),
  );
}
