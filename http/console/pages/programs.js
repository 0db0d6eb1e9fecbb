import { go, href } from '../lib/address.js';
import { get, idempotencyKey, send } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { needs } from '../lib/session.js';
import { confirm, jsonField } from '../ui/dialog.js';
import { age, button, empty, heading } from '../ui/parts.js';
import { table } from '../ui/table.js';

/** @param {ProgramVersion} program @param {string} [style] */
export function startButton({ name, version }, style) {
  const ask = () => {
    const key = idempotencyKey();
    confirm({
      title: `Start ${name}`,
      text: `Version ${version} will call its sites at once.`,
      fields: jsonField('Input', 'input', '{}'),
      verb: 'Start',
      async act({ input }) {
        const run = await send('POST', ['programs', name, 'runs'], { query: { version }, body: input, key });
        go(['runs', run.id]);
      },
    });
  };
  return button('Start a run', ask, { class: style, ...needs('run') });
}

/** @param {Visit} visit */
export async function programsPage({ main, signal }) {
  /** @type {{programs: ProgramVersion[]}} */
  const { programs } = await get(['programs'], { signal });
  const list = table(
    {
      Program: ({ name }) => h('a', { class: 'row-link', href: href(['programs', name]) }, h('b', {}, name)),
      Version: ({ version }) => `v${version}`,
      Deployed: (program) => age(program.created_at),
      Actions: (program) =>
        h(
          'div',
          { class: 'actions' },
          h('a', { class: 'button quiet', href: href(['runs'], { program: program.name }) }, 'Runs'),
          startButton(program),
        ),
    },
    programs,
  );
  const nothing = empty(
    'No programs yet',
    'Write one here, or send a file with ',
    h('code', {}, 'troth deploy'),
    '.',
  );
  fill(
    main,
    heading(
      'Programs',
      'A version never changes, and a run stays on its version for life.',
      h('a', { class: 'button primary', href: href(['new-program']) }, 'New program'),
    ),
    h('div', { class: 'card programs' }, programs.length > 0 ? list : nothing),
  );
}
