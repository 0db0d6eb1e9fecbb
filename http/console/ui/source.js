// A program's source, whose lines lead to the steps of its drawing, and back.

import { fill, h, reveal } from '../lib/dom.js';
import { placeOf } from '../lib/format.js';
import { codeLine, tokenLines } from './highlight.js';
import { card } from './parts.js';

export class SourceView {
  #name = h('span', { class: 'faint mono' });
  #pane = h('div', { class: 'code source' });
  element = card('Source', this.#name, this.#pane);

  /** @param {Automata['files']} files @param {Step[]} steps @param {(source: string) => void} choose */
  constructor(files, steps, choose) {
    this.files = files;
    this.places = steps.map((step) => placeOf(step.edge.source));
    /** @param {Event} event */
    const chooseTarget = (event) => {
      const target = /** @type {HTMLElement} */ (event.target);
      const line = /** @type {HTMLElement | null} */ (target.closest('.linked'));
      if (line) choose(`${this.#name.textContent}:${line.dataset.line}:${target.dataset.column ?? 1}`);
    };
    this.#pane.addEventListener('click', (event) => getSelection()?.isCollapsed && chooseTarget(event));
    this.#pane.addEventListener('keydown', (event) => event.key === 'Enter' && chooseTarget(event));
    this.#open(files[0].name);
  }

  /** @param {string} name */
  #open(name) {
    const file = this.files.find((one) => one.name === name);
    if (!file || this.#name.textContent === name) return;
    this.#name.textContent = name;
    const lines = tokenLines(file.text.trimEnd()).map((tokens, index) => codeLine(tokens, index + 1));
    for (const place of this.places.filter((one) => one.file === name)) {
      lines[place.line - 1]?.classList.add('linked');
      lines[place.line - 1]?.setAttribute('tabindex', '0');
    }
    fill(this.#pane, lines);
  }

  /** Scrolls past the opening comments and declarations. */
  revealFirstStep() {
    const line = this.#pane.querySelector('.linked');
    if (line)
      this.#pane.scrollTop += line.getBoundingClientRect().top - this.#pane.getBoundingClientRect().top - 48;
  }

  /** @param {string | undefined} source "file:line:column" */
  select(source) {
    for (const element of this.#pane.querySelectorAll('.selected')) element.classList.remove('selected');
    if (!source) return;
    const { file, line, column } = placeOf(source);
    this.#open(file);
    const element = this.#pane.children[line - 1];
    if (!element) return;
    element.classList.add('selected');
    element.querySelector(`[data-column="${column}"]`)?.classList.add('selected');
    this.revealSelected();
  }

  revealSelected() {
    const line = this.#pane.querySelector('.selected');
    if (line) reveal(this.#pane, line);
  }
}
