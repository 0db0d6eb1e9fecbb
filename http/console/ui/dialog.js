// Every change to a run or a program is confirmed here.

import { fill, h, markFocus } from '../lib/dom.js';
import { faultIn } from '../lib/json.js';
import { button, field, trouble } from './parts.js';

/**
 * Stays open, with what was typed, if `act` throws.
 * @param {{title: string, text: Child, fields?: Child, verb: string, danger?: boolean,
 *          act: (values: Record<string, string>) => Promise<unknown>}} request
 */
export function confirm({ title, text, fields, verb, danger = false, act }) {
  const fault = h('div', { class: 'stack' });
  const submit = h('button', { class: danger ? 'danger solid' : 'primary' }, verb);
  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    try {
      await act(Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)])));
      dialog.close();
    } catch (error) {
      fill(fault, trouble(error));
      submit.disabled = false;
      if (!form.contains(document.activeElement)) submit.focus();
    }
  }
  const actions = h(
    'div',
    { class: 'actions' },
    button('Back', () => dialog.close()),
    submit,
  );
  const form = h(
    'form',
    { class: 'stack', onsubmit },
    h('h2', {}, title),
    h('p', {}, text),
    fields,
    fault,
    actions,
  );
  const dialog = h('dialog', { 'aria-label': title });
  dialog.append(form);
  const focusBack = markFocus();
  dialog.addEventListener('close', () => {
    dialog.remove();
    focusBack();
  });
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * What is typed is sent as it is, so numbers keep every digit.
 * @param {string} label
 * @param {string} name
 * @param {string} initial
 */
export function jsonField(label, name, initial) {
  const area = h('textarea', { name, rows: 5, required: true, spellcheck: 'false', class: 'mono' }, initial);
  area.addEventListener('input', () => area.setCustomValidity(faultIn(area.value)));
  return field(label, area, 'JSON. Numbers are sent digit for digit.');
}
