// One program: its versions, its drawing and its editor. With no name, a new program.

import { Diagram } from '../drawing/diagram.js';
import { go, href } from '../lib/address.js';
import { get, send } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { placeOf } from '../lib/format.js';
import { needs } from '../lib/session.js';
import { confirm } from '../ui/dialog.js';
import { Editor } from '../ui/editor.js';
import { age, button, card, empty, field, heading, toast, troubleSpot } from '../ui/parts.js';
import { table } from '../ui/table.js';
import { startButton } from './programs.js';

const TYPING_PAUSE = 350;
const NAME_RULE = "Up to 100 letters, digits, '_', '-' and '.'.";
const STARTER = `-- Waits a day for a signal named "approval".
val answer = Receive("approval") | timer(days(1), "nobody")

"approved by " + answer
`;

/**
 * Edits that have not been deployed, by address. They last until the tab is reloaded or closed.
 * @type {Map<string, string>}
 */
const drafts = new Map();
addEventListener('beforeunload', (event) => drafts.size > 0 && event.preventDefault());

/** @param {string | undefined} name @param {string} source @param {() => void} deployed */
function askToDeploy(name, source, deployed) {
  confirm({
    title: name ? `Deploy ${name}` : 'Deploy a new program',
    text: 'New runs will use this source. Runs under way stay on their own version.',
    fields:
      !name &&
      field(
        'Name',
        h('input', { name: 'name', required: true, pattern: '[\\w.\\-]{1,100}', autocomplete: 'off' }),
        NAME_RULE,
      ),
    verb: 'Deploy',
    async act(values) {
      /** @type {{programs: ProgramVersion[]}} */
      const { programs } = name ? { programs: [] } : await get(['programs']);
      if (programs.some((program) => program.name === values.name)) {
        throw new Error(
          `There is a program named ${values.name} already. Edit that one, or choose another name.`,
        );
      }
      const program = await send('PUT', ['programs', name ?? values.name], { body: source });
      deployed();
      toast(`${program.name} is at version ${program.version}`);
      go(['programs', program.name], { version: program.version });
    },
  });
}

/**
 * @param {string | undefined} name
 * @param {string} draftKey
 * @param {string} original
 * @param {AbortSignal} signal
 */
function editorCard(name, draftKey, original, signal) {
  let timer = 0;
  const editor = new Editor(drafts.get(draftKey) ?? original, edited);
  const spot = troubleSpot(editor.element);
  const discard = button(
    'Discard changes',
    () => {
      editor.text = original;
      edited();
    },
    { class: 'quiet' },
  );

  /** Resolves to whether the text compiles. */
  async function check() {
    clearTimeout(timer);
    const source = editor.text;
    try {
      const { ok, diagnostics } = await send('POST', ['check'], { query: { name }, body: source, signal });
      if (source === editor.text) editor.show(diagnostics);
      spot.report(null);
      return ok;
    } catch (error) {
      spot.report(/** @type {Error} */ (error));
      return false;
    }
  }
  function edited() {
    // A text area has no carriage returns.
    discard.hidden = editor.text === original.replace(/\r\n?/g, '\n');
    if (discard.hidden) drafts.delete(draftKey);
    else drafts.set(draftKey, editor.text);
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE);
  }
  async function deploy() {
    if (await check()) askToDeploy(name, editor.text, () => drafts.delete(draftKey));
    else /** @type {HTMLElement | null} */ (editor.element.querySelector('.diagnostics .bad'))?.focus();
  }
  discard.hidden = !drafts.has(draftKey);
  check();
  const tools = h(
    'div',
    { class: 'actions' },
    discard,
    button('Deploy', deploy, { class: 'primary', ...needs('admin') }),
  );
  return { editor, element: card('Source', tools, editor.element, spot.element) };
}

/** @param {ProgramVersion[]} versions @param {ProgramVersion} shown */
function versionsCard(versions, shown) {
  const link = (/** @type {ProgramVersion} */ it) =>
    h(
      'a',
      {
        class: 'row-link',
        href: href(['programs', it.name], { version: it.version }),
        'aria-current': it.version === shown.version && 'true',
      },
      `v${it.version}`,
    );
  const list = table(
    {
      Version: (it) => [link(it), it === versions[0] && h('span', { class: 'faint' }, ' latest')],
      Deployed: (it) => age(it.created_at),
    },
    versions,
    (it) => (it.version === shown.version ? 'selected' : ''),
  );
  return card('Versions', null, h('div', { class: 'scrolls' }, list));
}

/** @param {Visit} visit */
export async function programPage({ main, parameters: [name], query, signal }) {
  /** @param {Child} left @param {Child} right */
  const columns = (left, right) =>
    h('div', { class: 'columns even' }, left, h('div', { class: 'stack' }, right));
  if (!name) {
    const undrawn = card(
      'Automata',
      null,
      empty('Nothing to draw yet', 'The drawing appears once the program is deployed.'),
    );
    fill(
      main,
      heading('New program', 'It is checked as you type.'),
      columns(editorCard(name, '', STARTER, signal).element, undrawn),
    );
    return;
  }
  /** @type {{versions: ProgramVersion[]}} */
  const { versions } = await get(['programs', name, 'versions'], { signal });
  const wanted = query.version ?? String(versions[0].version);
  const shown = versions.find((it) => String(it.version) === wanted);
  if (!shown) throw new Error(`There is no version ${wanted} of ${name}.`);
  /** @type {Automata} */
  const program = await get(['programs', name, 'versions', wanted, 'automata'], { signal });
  const { editor, element } = editorCard(name, `${name}/${wanted}`, program.files[0].text, signal);
  const diagram = new Diagram(
    program,
    (step) => {
      diagram.select(step);
      editor.moveTo(placeOf(step.edge.source));
    },
    signal,
  );
  fill(
    main,
    heading(
      [name, h('span', { class: 'faint' }, `v${wanted}`)],
      [
        'Deployed ',
        age(shown.created_at),
        shown !== versions[0] && `. The latest is v${versions[0].version}.`,
      ],
      h('a', { class: 'button', href: href(['runs'], { program: name }) }, 'Runs'),
      startButton(shown),
    ),
    columns(element, [diagram.element, versionsCard(versions, shown)]),
  );
}
