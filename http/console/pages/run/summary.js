// The top of a run's page: what it is, what it waits for, and what went wrong.

import { href } from '../../lib/address.js';
import { h } from '../../lib/dom.js';
import { counted, shortened } from '../../lib/format.js';
import { spaced } from '../../lib/json.js';
import { age, button, card, heading, notice, runBadges } from '../../ui/parts.js';
import { hasResult, isLive } from '../runs.js';

const MOST_STUCK = 3;
const FIRST_CHARACTERS = 20_000;

/** @param {Run} run @param {Trace | undefined} trace @param {import('./actions.js').Actions} actions */
export function summary(run, trace, actions) {
  // The trace may be a moment older than the run.
  const live = run.status === 'running' ? trace : undefined;
  const awaited = live?.awaited_signals ?? [];
  const stuck = run.pledges.filter((pledge) => pledge.state === 'stuck');
  const program = h(
    'a',
    { href: href(['programs', run.program], { version: run.version }) },
    `version ${run.version}`,
  );
  const timer = live?.next_timer && [' Its next timer fires ', age(live.next_timer), '.'];
  const names = awaited
    .slice(0, 10)
    .map((name, index) => [index > 0 && ', ', h('code', {}, shortened(name, 80))]);
  return [
    heading(
      [run.program, runBadges(run)],
      [
        h('span', { class: 'mono' }, run.id),
        [' · ', program, ' · started ', age(run.created_at)],
        run.parent && [' by ', h('a', { href: href(['runs', run.parent]) }, 'its parent run')],
        run.cleanup_pending > 0 && ` · ${counted(run.cleanup_pending, 'pledge')} still being taken back`,
      ],
      actions.forRun(run, awaited),
    ),
    stuck
      .slice(0, MOST_STUCK)
      .map((pledge) =>
        notice(
          'bad',
          'warning',
          [h('b', {}, `${pledge.site}'s pledge is stuck: `), shortened(pledge.reason, 300)],
          actions.forPledge(pledge),
        ),
      ),
    stuck.length > MOST_STUCK &&
      notice('bad', 'warning', `${counted(stuck.length, 'pledge')} are stuck in all. See Pledges below.`),
    run.error && stuck.length === 0 && notice('warn', run.status, shortened(run.error, 1000)),
    awaited.length > 0 && notice('busy', 'clock', ['Waiting for the signal ', names, '.', timer]),
    awaited.length === 0 && timer && notice('busy', 'clock', timer),
    trace &&
      !trace.complete &&
      notice(
        'calm',
        'warning',
        'This run cannot be replayed in full, so the drawing shows only its first part.',
      ),
  ];
}

/** @param {JsonText} json */
function jsonBlock(json) {
  const text = spaced(json, { indented: true, most: FIRST_CHARACTERS });
  const block = h('pre', { class: 'json', tabindex: 0 }, text);
  const showAll = button('Show all', () => {
    block.textContent = spaced(json, { indented: true });
    showAll.remove();
  });
  return [block, text.length > FIRST_CHARACTERS && h('div', { class: 'pager' }, showAll)];
}

/** @param {Run} run @param {JsonText} input */
export function inputAndResult(run, input) {
  const none = h('p', { class: 'json faint' }, isLive(run) ? 'None yet' : 'None');
  return [
    card('Input', null, jsonBlock(input)),
    card('Result', null, hasResult(run) ? jsonBlock(run.result) : none),
  ];
}
