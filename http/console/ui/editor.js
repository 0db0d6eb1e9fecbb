// A transparent text area over a coloured copy of its text, which also carries the diagnostics.

import { fill, h } from '../lib/dom.js';
import { shortened } from '../lib/format.js';
import { codeLine, tokenLines } from './highlight.js';
import { icon } from './icons.js';

export class Editor {
  /** @type {Diagnostic[]} */
  #diagnostics = [];
  /**
   * What each line of the copy shows, so that a keystroke repaints only those that changed.
   * @type {string[]}
   */
  #painted = [];
  #copy = h('div', { 'aria-hidden': 'true' });
  #list = h('div', { class: 'diagnostics', role: 'status' });
  #area = h('textarea', { 'aria-label': 'Source', wrap: 'off', spellcheck: 'false', autocapitalize: 'off' });
  element = h(
    'div',
    {},
    h('div', { class: 'code editor' }, h('div', { class: 'sheet' }, this.#copy, this.#area)),
    this.#list,
  );

  /** @param {string} text @param {() => void} changed */
  constructor(text, changed) {
    this.#area.addEventListener('input', () => {
      this.#diagnostics = [];
      this.#paint();
      changed();
    });
    this.text = text;
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.#paint();
  }

  /** @param {Diagnostic[]} diagnostics */
  show(diagnostics) {
    this.#diagnostics = diagnostics;
    this.#paint();
    const item = (/** @type {Diagnostic} */ it) =>
      h(
        'button',
        { type: 'button', class: it.severity === 'error' ? 'bad' : 'warn', onclick: () => this.moveTo(it) },
        icon(it.severity === 'error' ? 'cross' : 'warning'),
        h('b', {}, `${it.severity} ${it.line}:${it.column}`),
        h('span', {}, it.message),
      );
    fill(
      this.#list,
      diagnostics.length > 0
        ? diagnostics.map(item)
        : h('p', { class: 'good' }, icon('check'), 'No problems found'),
    );
  }

  /** @param {{line: number, column: number}} place */
  moveTo({ line, column }) {
    const lines = this.text.split('\n');
    const before = [...(lines[line - 1] ?? '')].slice(0, column - 1).join('');
    const offset = [...lines.slice(0, line - 1), before].join('\n').length;
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus();
    this.#copy.children[line - 1]?.scrollIntoView({ block: 'nearest' });
  }

  #paint() {
    const old = [...this.#copy.children];
    const lines = tokenLines(this.text);
    for (const [index, tokens] of lines.entries()) {
      const here = this.#diagnostics.filter((it) => it.line === index + 1);
      const content = JSON.stringify([tokens, here]);
      if (this.#painted[index] === content) continue;
      this.#painted[index] = content;
      const line = codeLine(
        tokens,
        index + 1,
        here.map((it) => ({ column: it.column, name: `at-${it.severity}` })),
      );
      if (here.length > 0) {
        line.classList.add(here[0].severity);
        line.append(h('span', { class: 'remark' }, shortened(here[0].message, 80)));
      }
      if (old[index]) old[index].replaceWith(line);
      else this.#copy.append(line);
    }
    for (const line of old.slice(lines.length)) line.remove();
    this.#painted.length = lines.length;
    // The sheet scrolls, never the text area, or the two would come apart.
    this.#area.scrollTo(0, 0);
  }
}
