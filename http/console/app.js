// The frame around the pages, and the choice of a page by its address.

import { currentAddress, href } from './lib/address.js';
import { ApiError, get } from './lib/api.js';
import { fill, h } from './lib/dom.js';
import { forgetToken, session, token } from './lib/session.js';
import { pledgesPage } from './pages/pledges.js';
import { programPage } from './pages/program.js';
import { programsPage } from './pages/programs.js';
import { runPage } from './pages/run/page.js';
import { runsPage } from './pages/runs.js';
import { signInPage } from './pages/sign_in.js';
import { icon } from './ui/icons.js';
import { button, empty, loading, refreshAges, trouble } from './ui/parts.js';

/** @typedef {(visit: Visit) => unknown} Page */
/** A section's list, then the page for one of its items. @type {Map<string, Page[]>} */
const PAGES = new Map([
  ['runs', [runsPage, runPage]],
  ['pledges', [pledgesPage]],
  ['programs', [programsPage, programPage]],
  ['new-program', [programPage]],
]);
const THEME = 'troth.theme';

const top = /** @type {HTMLElement} */ (document.querySelector('.top'));
const main = /** @type {HTMLElement} */ (document.querySelector('main'));
let visit = new AbortController();

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  root.dataset.theme = (root.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  localStorage.setItem(THEME, root.dataset.theme);
}

function signOut() {
  forgetToken();
  showPage();
}

/** @param {string} section */
function showFrame(section) {
  const { caller } = session;
  const link = (/** @type {string} */ title) => {
    const name = title.toLowerCase();
    return h(
      'a',
      {
        href: href([name]),
        'aria-current': name === (section === 'new-program' ? 'programs' : section) && 'page',
      },
      title,
    );
  };
  fill(
    top,
    button('Skip to content', () => main.focus(), { class: 'skip' }),
    h(
      'a',
      { class: 'brand', href: href([]) },
      h('img', { src: 'console/icon.svg', alt: '', width: 24, height: 24 }),
      'Troth',
    ),
    h('nav', { 'aria-label': 'Sections' }, caller && ['Runs', 'Pledges', 'Programs'].map(link)),
    caller?.authenticated && [
      h('span', { class: 'caller' }, caller.name, h('span', { class: 'faint' }, ` · ${caller.role}`)),
      button('Sign out', signOut, { class: 'quiet' }),
    ],
    h(
      'button',
      { class: 'quiet', 'aria-label': 'Switch between light and dark', onclick: switchTheme },
      icon('contrast'),
    ),
  );
}

function missingPage() {
  fill(main, empty('There is no such page', h('a', { href: href([]) }, 'Go to the runs')));
}

async function showPage() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  const { segments, query } = currentAddress();
  const [section = 'runs', ...parameters] = segments;
  const focusKey =
    document.activeElement?.closest('.filters') && document.activeElement.getAttribute('data-key');
  document.querySelector('dialog')?.close();
  const title = section.replace('-', ' ').replace(/^./, (first) => first.toUpperCase());
  document.title = [...parameters, title, 'Troth'].join(' · ');
  fill(main, loading());
  try {
    // With `secret`, a refusal comes here instead of starting all over.
    session.caller ??= await get(['whoami'], { signal, secret: token() ?? '' });
    showFrame(section);
    scrollTo(0, 0);
    await (PAGES.get(section)?.[parameters.length] ?? missingPage)({ main, parameters, query, signal });
    const filter = focusKey && main.querySelector(`[data-key="${focusKey}"]`);
    if (!main.contains(document.activeElement))
      /** @type {HTMLElement} */ (filter || main).focus({ preventScroll: true });
  } catch (error) {
    if (signal.aborted) return;
    showFrame(section);
    if (error instanceof ApiError && error.status === 401) signInPage(main, showPage);
    else fill(main, trouble(error), h('div', {}, button('Try again', showPage)));
  }
}

const theme = localStorage.getItem(THEME);
if (theme) document.documentElement.dataset.theme = theme;
addEventListener('hashchange', showPage);
addEventListener('signed-out', () => session.caller && signOut());
setInterval(refreshAges, 1000);
showPage();
