import { get } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { keepToken } from '../lib/session.js';
import { field, trouble } from '../ui/parts.js';

/** @param {HTMLElement} main @param {() => void} signedIn */
export function signInPage(main, signedIn) {
  const secret = h('input', {
    type: 'password',
    required: true,
    autocomplete: 'current-password',
    class: 'mono',
  });
  const lasting = h('input', { type: 'checkbox' });
  const fault = h('div', { class: 'stack' });
  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const given = secret.value.trim();
    try {
      if (!/^[ -~]+$/.test(given)) throw new Error('A token has only ASCII letters, digits and punctuation.');
      await get(['whoami'], { secret: given });
      keepToken(given, lasting.checked);
      signedIn();
    } catch (error) {
      fill(fault, trouble(error));
    }
  }
  document.title = 'Sign in · Troth';
  fill(
    main,
    h(
      'form',
      { class: 'card stack sign-in', onsubmit },
      h('h1', {}, 'Sign in'),
      field('Token', secret, [
        'The secret of a token under ',
        h('code', {}, '[server.tokens]'),
        ' in troth.toml.',
      ]),
      h('label', { class: 'check' }, lasting, 'Stay signed in on this device'),
      fault,
      h('button', { class: 'primary' }, 'Sign in'),
    ),
  );
  secret.focus();
}
